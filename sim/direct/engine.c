#include "direct/engine.h"

#include "base/array.h"
#include "base/fibers.h"
#include "direct/traffic.h"
#include "platform/links.h"
#include "platform/message_cost.h"
#include "runtime/sort.h"

#include <string.h>

/* A rank in its present call. */
typedef struct {
  const EsrMessage *sends, *receives;
  int send_count, receive_count;
  bool *unmatched; /* for each send, and then each receive: the other end has not posted it yet */
  int room;
  int unfinished;
} Caller;

typedef struct {
  unsigned ranks;
  Indices waiting;
} Gate;

typedef struct {
  Network *network;
  Traffic *traffic;
  LIST(double) latencies;      /* for each path */
  int32_t *inside, *processor; /* for each node, these two paths plus 1, or 0 */
  Caller *callers;
  Fibers *fibers;
  int running;
  GArray *ready, *links;
} Direct;

/* Each node's processor comes after the platform's links. */
static void forget_paths(Direct *direct, double time)
{
  const Platform *platform = direct->network->scenario->platform;
  g_clear_pointer(&direct->traffic, traffic_free);
  direct->traffic = traffic_create(links_count(platform) + platform->nodes, time, &direct->network->effort);
  direct->latencies.count = 0;
  memset(direct->inside, 0, (size_t)platform->nodes * sizeof *direct->inside);
  memset(direct->processor, 0, (size_t)platform->nodes * sizeof *direct->processor);
}

static void *start(Network *network, GError **error)
{
  (void)error;
  const size_t nodes = (size_t)network->scenario->platform->nodes;
  Direct *direct = g_new(Direct, 1);
  *direct = (Direct){.network = network,
                     .inside = g_new(int32_t, nodes),
                     .processor = g_new(int32_t, nodes),
                     .callers = g_new0(Caller, (size_t)network->scenario->ranks),
                     .ready = g_array_new(FALSE, FALSE, sizeof(int32_t)),
                     .links = g_array_new(FALSE, FALSE, sizeof(int32_t))};
  forget_paths(direct, 0);
  return direct;
}

static void stop(void *self)
{
  Direct *direct = self;
  for (int rank = 0; rank < direct->network->scenario->ranks; rank++)
    g_free(direct->callers[rank].unmatched);
  traffic_free(direct->traffic);
  g_free(direct->latencies.at);
  g_free(direct->inside);
  g_free(direct->processor);
  g_free(direct->callers);
  g_array_unref(direct->ready);
  g_array_unref(direct->links);
  g_free(direct);
}

static double now(void *self)
{
  return traffic_time(((const Direct *)self)->traffic);
}

/* All routes end with the change, and their marks with them. */
static void follow(void *self, const Cluster *cluster)
{
  (void)cluster;
  forget_paths(self, now(self));
}

static void finish(const Direct *direct, int32_t rank)
{
  if (rank != NOBODY && --direct->callers[rank].unfinished == 0)
    g_array_append_val(direct->ready, rank);
}

static void run(void *self, RankBody body, void *data)
{
  Direct *direct = self;
  const int ranks = direct->network->scenario->ranks;
  direct->fibers = fibers_create(ranks, body, data);
  for (int32_t rank = 0; rank < ranks; rank++)
    g_array_append_val(direct->ready, rank);
  for (Waiters waiters = {NOBODY, NOBODY}; direct->ready->len > 0 || traffic_advance(direct->traffic, &waiters);) {
    finish(direct, waiters.one);
    finish(direct, waiters.other);
    for (guint k = 0; k < direct->ready->len; k++)
      fibers_resume(direct->fibers, direct->running = g_array_index(direct->ready, int32_t, k));
    g_array_set_size(direct->ready, 0);
  }
  for (int rank = 0; rank < ranks; rank++)
    g_assert(fibers_ended(direct->fibers, rank));
  g_clear_pointer(&direct->fibers, fibers_free);
}

static void *new_barrier(unsigned ranks)
{
  return g_memdup2(&(Gate){.ranks = ranks}, sizeof(Gate));
}

static void wait_at_barrier(void *self, void *barrier)
{
  const Direct *direct = self;
  Gate *gate = barrier;
  *LIST_ADD(gate->waiting) = direct->running;
  if (gate->waiting.count == gate->ranks) {
    g_array_append_vals(direct->ready, gate->waiting.at, gate->waiting.count);
    gate->waiting.count = 0;
  }
  fibers_yield(direct->fibers, direct->running);
}

static void free_barrier(void *barrier)
{
  g_free(((Gate *)barrier)->waiting.at);
  g_free(barrier);
}

static void add_uses(const Direct *direct, double share)
{
  const Network *network = direct->network;
  for (const int32_t *link = ELEMENTS(direct->links, int32_t), *end = link + direct->links->len; link < end; link++)
    max_min_add_use(traffic_system(direct->traffic), *link,
                    links_wire(network->scenario->platform, network->router->damage, *link).bandwidth, share);
}

static int32_t add_path(Direct *direct, Routes *routes, int32_t from, int32_t to)
{
  const Platform *platform = direct->network->scenario->platform;
  Router *router = direct->network->router;
  double latency = 0, slowness = 0;
  links_between(platform, router, routes, from, to, direct->links);
  for (guint k = 0; k < direct->links->len; k++) {
    const Wire wire = links_wire(platform, router->damage, g_array_index(direct->links, int32_t, k));
    latency += wire.latency;
    slowness += 1 / wire.bandwidth;
  }
  const FlowClaim claim = flow_claim(platform, latency, slowness);
  const int32_t path = max_min_add_path(traffic_system(direct->traffic), claim.weight, claim.most_rate);
  *LIST_ADD(direct->latencies) = latency;
  add_uses(direct, 1);
  const double acknowledged = message_cost(platform, 0).acknowledged;
  if (acknowledged > 0) {
    links_between(platform, router, routes, to, from, direct->links);
    add_uses(direct, acknowledged);
  }
  return path;
}

static void start_message(Direct *direct, Routes *routes, int from_rank, int to_rank, size_t bytes)
{
  Network *network = direct->network;
  const int32_t from = network->node_of[from_rank], to = network->node_of[to_rank];
  Route *chosen = routes ? routes_find(routes, from, to) : NULL;
  int32_t *mark =
      from == to ? &direct->inside[from] : &(chosen ? chosen : router_route(network->router, from, to))->mark;
  if (*mark == 0)
    *mark = add_path(direct, routes, from, to) + 1;
  const MessageCost cost = message_cost(network->scenario->platform, (double)bytes);
  network->effort.messages++;
  traffic_start(direct->traffic, *mark - 1, direct->latencies.at[*mark - 1] * cost.latency_factor,
                ((double)bytes + ENVELOPE_BYTES) / cost.bandwidth_factor, (Waiters){from_rank, to_rank});
}

/* Takes the message that a peer has posted for this rank, if it has. */
static bool match(const EsrMessage *posted, int count, bool *unmatched, int rank)
{
  const EsrMessage *found = count > 0 ? bsearch(&rank, posted, (size_t)count, sizeof *posted, compare_indices) : NULL;
  if (!found || !unmatched[found - posted])
    return false;
  unmatched[found - posted] = false;
  return true;
}

/* A message starts when the later of its two ends posts it. */
static void exchange(void *self, Routes *routes, int rank, const EsrMessage *sends, int send_count,
                     const EsrMessage *receives, int receive_count)
{
  Direct *direct = self;
  Caller *own = &direct->callers[rank];
  const int count = send_count + receive_count;
  if (count > own->room)
    own->unmatched = g_renew(bool, own->unmatched, (size_t)(own->room = count));
  for (int k = 0; k < count; k++) {
    const bool sending = k < send_count;
    const EsrMessage *message = sending ? &sends[k] : &receives[k - send_count];
    const Caller *peer = &direct->callers[message->peer];
    own->unmatched[k] = peer->send_count + peer->receive_count == 0 ||
                        !(sending ? match(peer->receives, peer->receive_count, peer->unmatched + peer->send_count, rank)
                                  : match(peer->sends, peer->send_count, peer->unmatched, rank));
    if (!own->unmatched[k])
      start_message(direct, routes, sending ? rank : message->peer, sending ? message->peer : rank, message->bytes);
  }
  *own = (Caller){sends, receives, send_count, receive_count, own->unmatched, own->room, count};
  fibers_yield(direct->fibers, rank);
  own->send_count = own->receive_count = 0;
}

static void spend(Direct *direct, int rank, int32_t path, double delay, double amount)
{
  direct->callers[rank].unfinished = 1;
  traffic_start(direct->traffic, path, delay, amount, (Waiters){rank, NOBODY});
  fibers_yield(direct->fibers, rank);
}

static void work(void *self, int rank, double alone, double shared)
{
  Direct *direct = self;
  const int32_t node = direct->network->node_of[rank];
  if (shared > 0 && direct->processor[node] == 0) {
    direct->processor[node] = max_min_add_path(traffic_system(direct->traffic), 1, INFINITY) + 1;
    max_min_add_use(traffic_system(direct->traffic), links_count(direct->network->scenario->platform) + node, 1, 1);
    *LIST_ADD(direct->latencies) = 0;
  }
  if (alone > 0 || shared > 0)
    spend(direct, rank, shared > 0 ? direct->processor[node] - 1 : NO_PATH, alone, shared);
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
                              .work = work};
