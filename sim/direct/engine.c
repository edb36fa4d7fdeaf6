/* A message of m bytes starts at
 *
 *     t_0 = t_send                      if m <= eager-limit,
 *     t_0 = max(t_send, t_receive)      otherwise,
 *
 * where t_send and t_receive are the times at which its ends post it. It then waits, and flows until it has arrived:
 *
 *     latency = a(m) sum_l L_l + delay(m),    amount = (m + 16) / b(m),
 *
 * over the links l of its route. The factors a and b are 1 unless `network-model = smpi`; see message_cost.h.
 * flow_simulation.c gives the time at which that amount has moved. The receiver goes on once the message has arrived
 * and it has posted it. The sender waits as long, unless the message is eager.
 *
 * Work is a flow too: its `alone` part is the wait, and its `shared` part an amount in seconds on a link of capacity
 * 1, which stands for the node's processor or adapter. A reduction is a series of turns, each a message to and from
 * a peer; recurring_reductions.c chooses a quicker way for large ones. */
#include "direct/engine.h"

#include "base/fibers.h"
#include "base/huge_pages.h"
#include "base/prefetch.h"
#include "direct/flow_path_cache.h"
#include "direct/recurring_reductions.h"
#include "direct/unexpected_messages.h"
#include "platform/message_cost.h"

/* In the mean of the ranks' work. */
enum { REMEMBERED_STEPS = 8 };
/* In ends of flows. */
enum { FETCH_AHEAD = 4 };

/* A rank in an exchange. */
typedef struct {
  uint32_t *peers; /* for each send, and then each receive: twice its peer, plus 1 until that has posted it too */
  int send_count, receive_count;
  int room;
} Exchanger;

/* A rank's place in a reduction. That goes from turn to turn without waking the rank, whose stack would
 * miss every cache. After those of all ranks come as many for their open sums. */
typedef struct {
  _Alignas(CACHE_LINE_BYTES) int32_t member;
  int32_t turn;    /* -1 outside a reduction */
  int32_t awaited; /* the peer of that turn until it has come, and then NOBODY */
  int16_t bytes;
  bool posting;      /* it is at its processor or adapter, before that turn's messages */
  bool open, joined; /* of an open sum: its rank has not finished it, and waits for it */
  Team team;
} Waiter;

typedef struct {
  unsigned ranks;
  Indices waiting;
} DirectBarrier;

typedef struct {
  int ranks;
  Reductions reductions;
  ThreadPool *threads; /* during a run */
  PathTable paths;
  Exchanger *exchangers;
  Waiter *waiters;
  int32_t *unfinished; /* for each waiter, its flows; apart, since most ends of a flow look no further */
  Unexpected unexpected;
  Fibers *fibers;
  int running;
  GArray *ready;
} Direct;

static void *start(Network *network, GError **error)
{
  (void)error;
  const int ranks = network_team(network, NULL).size;
  Direct *direct = g_new(Direct, 1);
  *direct = (Direct){.ranks = ranks,
                     .reductions.times = g_new(double, (size_t)ranks),
                     .paths = path_table_create(network, 0),
                     .exchangers = g_new0(Exchanger, (size_t)ranks),
                     .waiters = huge_new(2 * (size_t)ranks * sizeof(Waiter)),
                     .unfinished = g_new0(int32_t, 2 * (size_t)ranks),
                     .unexpected = unexpected_create(2 * ranks),
                     .ready = g_array_new(FALSE, FALSE, sizeof(int32_t))};
  for (int waiter = 0; waiter < 2 * ranks; waiter++)
    direct->waiters[waiter] = (Waiter){.turn = -1, .awaited = NOBODY};
  return direct;
}

static void stop(void *self)
{
  Direct *direct = self;
  for (int rank = 0; rank < direct->ranks; rank++)
    g_free(direct->exchangers[rank].peers);
  path_table_clear(&direct->paths);
  reduction_rounds_clear(&direct->reductions.rounds);
  g_free(direct->reductions.times);
  g_free(direct->exchangers);
  huge_free(direct->waiters);
  g_free(direct->unfinished);
  unexpected_clear(&direct->unexpected);
  g_array_unref(direct->ready);
  g_free(direct);
}

static double now(void *self)
{
  return traffic_time(((const Direct *)self)->paths.traffic);
}

static void follow(void *self, const Cluster *cluster)
{
  (void)cluster;
  Direct *direct = self;
  const double time = now(self);
  path_table_clear(&direct->paths);
  direct->paths = path_table_create(direct->paths.network, time);
  reduction_rounds_clear(&direct->reductions.rounds);
}

static bool is_eager(const Direct *direct, size_t bytes)
{
  return message_is_eager(direct->paths.network->scenario->platform, (double)bytes);
}

/* Who waits for a message. Its sender does not if it is eager, and if its receiver has not posted it either, the
 * message stands in for the receiver, as NOBODY less its number among the unexpected ones. */
static Waiters waiters_for(Direct *direct, Waiters ends, size_t bytes, bool posted)
{
  if (!is_eager(direct, bytes))
    return ends;
  return (Waiters){NOBODY, posted ? ends.other : NOBODY - unexpected_add(&direct->unexpected, ends.one, ends.other)};
}

static void send_turn(Direct *direct, int32_t from, int32_t to, bool posted)
{
  const Waiter *sender = &direct->waiters[from];
  const Waiters ends = {from, to};
  path_table_send(&direct->paths, (size_t)sender->bytes, ends,
                  waiters_for(direct, ends, (size_t)sender->bytes, posted));
}

static bool takes_awaited(void *waiter, int32_t sender)
{
  Waiter *own = waiter;
  const bool takes = own->awaited == sender;
  own->awaited = takes ? NOBODY : own->awaited;
  return takes;
}

static void post_turn(Direct *direct, int32_t waiter, int32_t peer, Turn turn)
{
  Waiter *own = &direct->waiters[waiter], *other = &direct->waiters[peer];
  const bool eager = is_eager(direct, (size_t)own->bytes);
  direct->unfinished[waiter] = (turn.sends && !eager) + turn.receives;
  if (eager) {
    if (turn.sends)
      send_turn(direct, waiter, peer, takes_awaited(other, waiter));
    own->awaited = turn.receives ? peer : NOBODY;
    direct->unfinished[waiter] -= unexpected_match(&direct->unexpected, waiter, takes_awaited, own);
  } else if (takes_awaited(other, waiter)) {
    if (turn.sends)
      send_turn(direct, waiter, peer, true);
    if (turn.receives)
      send_turn(direct, peer, waiter, true);
  } else {
    own->awaited = peer;
  }
}

/* Returns false if the waiter's reduction is over. */
static bool take_one_turn(Direct *direct, int32_t waiter)
{
  Waiter *own = &direct->waiters[waiter];
  Turn turn = {0};
  own->turn += !own->posting;
  if (!team_turn(&own->team, own->member, own->turn, &turn)) {
    own->turn = -1;
    return false;
  }
  const int32_t rank = path_table_rank(&direct->paths, waiter), peer = turn.peer + (waiter - rank);
  const WorkTime time = network_turn_time(direct->paths.network, rank, turn, now(direct));
  own->posting = !own->posting && time.alone + time.shared > 0;
  if (own->posting) {
    direct->unfinished[waiter] = 1;
    path_table_spend(&direct->paths, waiter, time, RESOURCE_ADAPTER);
    return true;
  }
  post_turn(direct, waiter, peer, turn);
  return true;
}

/* Goes on until there is something to wait for. Returns false if the reduction ends first. */
static bool take_turn(Direct *direct, int32_t waiter)
{
  while (take_one_turn(direct, waiter))
    if (direct->unfinished[waiter] > 0)
      return true;
  return false;
}

static bool take_first_turn(Direct *direct, int32_t waiter, const Team *team, int count)
{
  direct->waiters[waiter] = (Waiter){.member = team_place(team, path_table_rank(&direct->paths, waiter)),
                                     .turn = -1,
                                     .awaited = NOBODY,
                                     .bytes = (int16_t)(count * (int)sizeof(double)),
                                     .team = *team};
  return take_turn(direct, waiter);
}

/* Another sum that is open would share the links. */
static bool takes_recurrence(Direct *direct, const Team *team, int rank, size_t bytes)
{
  if (direct->ranks <= FEW_RANKS || team->size == 1 || !network_team_is_all(direct->paths.network, team) ||
      direct->waiters[direct->ranks + rank].open)
    return false;
  return reductions_take_recurrence(&direct->reductions, &direct->paths, direct->threads, team, bytes);
}

static void reduce(void *self, const Team *team, int rank, EsrReduction reduction, double *values, int count)
{
  (void)reduction;
  Direct *direct = self;
  const size_t bytes = (size_t)count * sizeof *values;
  const bool recurs = takes_recurrence(direct, team, rank, bytes);
  if (recurs) {
    direct->unfinished[rank] = 1;
    reductions_enter_recurrence(&direct->reductions, &direct->paths, direct->threads, team, rank, bytes);
  }
  if (recurs || take_first_turn(direct, rank, team, count))
    fibers_yield(direct->fibers, rank);
}

static void sum_start(void *self, int rank, double *values, int count)
{
  (void)values;
  Direct *direct = self;
  const Team all = network_team(direct->paths.network, NULL);
  take_first_turn(direct, direct->ranks + rank, &all, count);
  direct->waiters[direct->ranks + rank].open = true;
}

static void sum_finish(void *self, int rank)
{
  Direct *direct = self;
  Waiter *sum = &direct->waiters[direct->ranks + rank];
  sum->open = false;
  sum->joined = sum->turn >= 0;
  if (sum->joined)
    fibers_yield(direct->fibers, rank);
}

static void finish(Direct *direct, int32_t waiter)
{
  if (waiter < NOBODY)
    waiter = unexpected_arrive(&direct->unexpected, NOBODY - waiter);
  if (waiter == NOBODY)
    return;
  Waiter *own = &direct->waiters[waiter];
  if (--direct->unfinished[waiter] == 0 && (own->turn < 0 || !take_turn(direct, waiter)) &&
      (waiter < direct->ranks || own->joined))
    g_array_append_val(direct->ready, (int32_t){path_table_rank(&direct->paths, waiter)});
}

/* Of a waiter whose flow is about to end. */
static void prefetch_waiter(const Direct *direct, int32_t waiter)
{
  if (waiter <= NOBODY)
    return;
  prefetch_line(&direct->waiters[waiter]);
  prefetch_line(&direct->unfinished[waiter]);
}

/* What that waiter does next. This reads what prefetch_waiter() has fetched some events before. */
static void prefetch_sequel(const Direct *direct, int32_t waiter)
{
  if (waiter <= NOBODY || direct->unfinished[waiter] > 2)
    return;
  const Waiter *own = &direct->waiters[waiter];
  const int32_t rank = path_table_rank(&direct->paths, waiter);
  Turn turn = {0};
  if (own->turn < 0 || !team_turn(&own->team, own->member, own->turn + 1, &turn)) {
    fibers_prefetch(direct->fibers, rank);
    return;
  }
  prefetch_line(&direct->waiters[turn.peer + (waiter - rank)]);
  path_table_prefetch(&direct->paths, rank, turn.peer);
  path_table_prefetch(&direct->paths, turn.peer, rank);
}

static void prefetch_ahead(const Direct *direct)
{
  const Waiters later = traffic_waiters_ahead(direct->paths.traffic, 2 * FETCH_AHEAD);
  const Waiters sooner = traffic_waiters_ahead(direct->paths.traffic, FETCH_AHEAD);
  prefetch_waiter(direct, later.one);
  prefetch_waiter(direct, later.other);
  prefetch_sequel(direct, sooner.one);
  prefetch_sequel(direct, sooner.other);
}

static void wake_ready(Direct *direct)
{
  for (guint k = 0; k < direct->ready->len; k++)
    fibers_resume(direct->fibers, direct->running = g_array_index(direct->ready, int32_t, k));
  g_array_set_size(direct->ready, 0);
}

static void run(void *self, RankBody body, void *data)
{
  Direct *direct = self;
  direct->fibers = fibers_create(direct->ranks, direct->ranks > FEW_RANKS ? direct->ranks : 1, body, data);
  direct->threads = thread_pool_create(direct->ranks > FEW_RANKS ? thread_pool_default_size() : 1);
  for (int32_t rank = 0; rank < direct->ranks; rank++)
    g_array_append_val(direct->ready, rank);
  wake_ready(direct);
  for (Waiters waiters = {0}; traffic_advance(direct->paths.traffic, &waiters);) {
    prefetch_ahead(direct);
    finish(direct, waiters.one);
    finish(direct, waiters.other);
    if (direct->ready->len > 0)
      wake_ready(direct);
  }
  for (int rank = 0; rank < direct->ranks; rank++)
    g_assert(fibers_ended(direct->fibers, rank));
  g_clear_pointer(&direct->fibers, fibers_free);
  g_clear_pointer(&direct->threads, thread_pool_destroy);
}

static void *new_barrier(unsigned ranks)
{
  return g_memdup2(&(DirectBarrier){.ranks = ranks}, sizeof(DirectBarrier));
}

static void wait_at_barrier(void *self, void *barrier)
{
  const Direct *direct = self;
  DirectBarrier *counter = barrier;
  *LIST_ADD(counter->waiting) = direct->running;
  if (counter->waiting.count == counter->ranks) {
    g_array_append_vals(direct->ready, counter->waiting.at, counter->waiting.count);
    counter->waiting.count = 0;
  }
  fibers_yield(direct->fibers, direct->running);
}

static void free_barrier(void *barrier)
{
  g_free(((DirectBarrier *)barrier)->waiting.at);
  g_free(barrier);
}

/* Takes the message that a peer has posted for this rank, if it has. It is likely to be at that place. */
static bool match(uint32_t *peers, int count, int rank, int likely)
{
  if (likely >= 0 && likely < count && peers[likely] / 2 == (uint32_t)rank) {
    peers += likely;
    count = 1;
  }
  for (int half = 0; count > 1; count -= half) {
    half = count / 2;
    peers += peers[half] / 2 <= (uint32_t)rank ? half : 0;
  }
  const bool takes = count > 0 && *peers == 2 * (uint32_t)rank + 1;
  if (takes)
    --*peers;
  return takes;
}

static bool takes_send(const Exchanger *own, int32_t receiver, int likely)
{
  return own->send_count > 0 && match(own->peers, own->send_count, receiver, likely);
}

static bool takes_receive(const Exchanger *own, int32_t sender, int likely)
{
  return own->receive_count > 0 && match(own->peers + own->send_count, own->receive_count, sender, likely);
}

static bool takes_unexpected(void *exchanger, int32_t sender)
{
  return takes_receive(exchanger, sender, -1);
}

/* Inside a grid, a rank is as far from the end of its peer's list as the peer is from the start of its own. */
static void prefetch_peers(const Direct *direct, int rank, const Posting *posting)
{
  for (int k = 0; k < posting->receive_count; k++) {
    const int other = posting->origin + posting->receives[k].peer;
    const Exchanger *peer = &direct->exchangers[other];
    if (k >= peer->send_count || k >= peer->receive_count)
      continue;
    prefetch_line(&peer->peers[peer->send_count - 1 - k]);
    prefetch_line(&peer->peers[peer->send_count + peer->receive_count - 1 - k]);
    path_table_prefetch(&direct->paths, other, rank);
  }
}

/* An eager message starts when its sender posts it, and any other when the later of its two ends does. */
static void exchange(void *self, int rank, const Posting *posting)
{
  Direct *direct = self;
  const EsrMessage *sends = posting->sends, *receives = posting->receives;
  const int send_count = posting->send_count, receive_count = posting->receive_count;
  Exchanger *own = &direct->exchangers[rank];
  const int count = send_count + receive_count;
  int unfinished = count;
  if (rank == direct->reductions.first)
    traffic_set_slack(direct->paths.traffic, direct->reductions.duration / ++direct->reductions.exchanges);
  prefetch_peers(direct, rank, posting);
  if (count > own->room)
    own->peers = g_renew(uint32_t, own->peers, (size_t)(own->room = count));
  for (int k = 0; k < count; k++) {
    const bool sending = k < send_count;
    const EsrMessage *message = sending ? &sends[k] : &receives[k - send_count];
    const int other = posting->origin + message->peer;
    Exchanger *peer = &direct->exchangers[other];
    const bool posted =
        sending ? takes_receive(peer, rank, peer->receive_count - 1 - k)
                : !is_eager(direct, message->bytes) && takes_send(peer, rank, peer->send_count - 1 - (k - send_count));
    const bool sent_at_once = sending && is_eager(direct, message->bytes);
    const Waiters ends = {sending ? rank : other, sending ? other : rank};
    own->peers[k] = 2 * (uint32_t)other + (!posted && !sent_at_once);
    unfinished -= sent_at_once;
    if (posted || sent_at_once)
      path_table_send(&direct->paths, message->bytes, ends, waiters_for(direct, ends, message->bytes, posted));
  }
  own->send_count = send_count;
  own->receive_count = receive_count;
  unfinished -= unexpected_match(&direct->unexpected, rank, takes_unexpected, own);
  const bool computes = posting->meanwhile.alone + posting->meanwhile.shared > 0;
  direct->unfinished[rank] = unfinished + computes;
  if (computes)
    path_table_spend(&direct->paths, rank, posting->meanwhile, RESOURCE_PROCESSOR);
  if (direct->unfinished[rank] > 0)
    fibers_yield(direct->fibers, rank);
  own->send_count = own->receive_count = 0;
}

static void work(void *self, int rank, WorkTime time, Resource resource)
{
  Direct *direct = self;
  if (time.alone + time.shared == 0)
    return;
  if (direct->ranks > FEW_RANKS && resource == RESOURCE_PROCESSOR)
    traffic_note_work(direct->paths.traffic, time.alone + direct->paths.network->scenario->ranks_per_node * time.shared,
                      1.0 / (REMEMBERED_STEPS * direct->ranks));
  direct->unfinished[rank] = 1;
  path_table_spend(&direct->paths, rank, time, resource);
  fibers_yield(direct->fibers, rank);
}

const Engine engine_direct = {.name = "direct",
                              .cycle_tolerance = 1e-4,
                              .start = start,
                              .stop = stop,
                              .run = run,
                              .clock = now,
                              .follow = follow,
                              .barrier_new = new_barrier,
                              .barrier_wait = wait_at_barrier,
                              .barrier_free = free_barrier,
                              .exchange = exchange,
                              .reduce = reduce,
                              .sum_start = sum_start,
                              .sum_finish = sum_finish,
                              .work = work};
