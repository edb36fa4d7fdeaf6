/* No rank leaves a reduction before all have entered it, and by then all their earlier messages have arrived. So it can
 * be timed from the entries alone, round by round. With t_i for rank i's time and j for its peer, a round is
 *
 *     p_i = t_i + overhead,                                           when i has posted,
 *     s_i = (p_i if the message is eager, or max(p_i, p_j)) + latency,    when its message begins to flow,
 *     e_i = max over the route's links of when it is through,             when that has arrived,
 *     t_i = max(p_i, e_j, and e_i unless it is eager).
 *
 * Each link and adapter serves the messages of a round that it has at a time in equal shares. What this leaves out is
 * their meeting with messages of another round or step, and that a message held up on one link frees another. */
#include "direct/reduction_recurrence.h"

#include "platform/message_cost.h"

#include <stdatomic.h>

/* The ranks or queues of one task. */
enum { BLOCK = 4096, QUEUE_BLOCK = 256 };

typedef struct {
  const Network *network;
  const Round *round;
  const Queues *queues;
  ThreadPool *threads;
  MessageCost costs[2]; /* between nodes, and inside one */
  double amounts[2];
  bool eager;
  double *times, *begins;
  _Atomic double *ends;
} Recurrence;

double reduction_queueing_share(const Network *network, const Rounds *rounds, size_t bytes, double before)
{
  double queueing = 0, all = before;
  for (const Round *round = rounds->at; round < rounds->at + rounds->count; round++) {
    queueing += round->busiest_link * ((double)bytes + ENVELOPE_BYTES) +
                round->busiest_adapter * network->scenario->platform->messaging.gap;
    all += round->longest_latency;
  }
  /* A late rank sends the eager messages of all its rounds at once, and so may each that waits for one of those. */
  if (message_is_eager(network->scenario->platform, (double)bytes))
    queueing *= rounds->count;
  return queueing > 0 ? queueing / all : 0;
}

static double end_of(const Recurrence *state, int32_t rank)
{
  return atomic_load_explicit(&state->ends[rank], memory_order_relaxed);
}

static void set_end(const Recurrence *state, int32_t rank, double time)
{
  atomic_store_explicit(&state->ends[rank], time, memory_order_relaxed);
}

/* The latest end counts, whichever thread comes first. */
static void delay_end(const Recurrence *state, int32_t rank, double time)
{
  for (double end = end_of(state, rank);
       end < time && !atomic_compare_exchange_weak_explicit(&state->ends[rank], &end, time, memory_order_relaxed,
                                                            memory_order_relaxed);)
    ;
}

#define FOR_BLOCK(rank, state, block)                                                                            \
  for (int32_t rank = (block)*BLOCK, end = MIN((rank) + BLOCK, (state)->network->scenario->ranks); (rank) < end; \
       (rank)++)

static void post(int block, void *data)
{
  const Recurrence *state = data;
  FOR_BLOCK (rank, state, block) {
    const Meeting meeting = state->round->meetings[rank];
    if (meeting.peer < 0)
      continue;
    const WorkTime time =
        network_turn_time(state->network, rank, (Turn){meeting.peer, .sends = meeting.route >= 0}, state->times[rank]);
    state->begins[rank] = state->times[rank] + time.alone;
    set_end(state, rank, state->begins[rank] + time.shared);
  }
}

static void note_posted(int block, void *data)
{
  const Recurrence *state = data;
  FOR_BLOCK (rank, state, block)
    if (state->round->meetings[rank].peer >= 0)
      state->times[rank] = end_of(state, rank);
}

static void send(int block, void *data)
{
  const Recurrence *state = data;
  FOR_BLOCK (rank, state, block) {
    const Meeting meeting = state->round->meetings[rank];
    if (meeting.route < 0)
      continue;
    const RoundRoute *route = &state->round->routes.at[meeting.route];
    const MessageCost *cost = &state->costs[route->inside_node];
    const double start = state->eager ? state->times[rank] : MAX(state->times[rank], state->times[meeting.peer]);
    state->begins[rank] = start + (route->latency * cost->latency_factor + cost->delay);
    set_end(state, rank, state->begins[rank] + state->amounts[route->inside_node] / route->bandwidth);
  }
}

static void wait_for_messages(int block, void *data)
{
  const Recurrence *state = data;
  FOR_BLOCK (rank, state, block) {
    const Meeting meeting = state->round->meetings[rank];
    if (meeting.peer >= 0 && state->round->meetings[meeting.peer].route >= 0)
      state->times[rank] = MAX(state->times[rank], end_of(state, meeting.peer));
    if (meeting.route >= 0 && !state->eager)
      state->times[rank] = MAX(state->times[rank], end_of(state, rank));
  }
}

static int compare_begins(const void *a, const void *b, void *begins)
{
  const double left = ((const double *)begins)[*(const int32_t *)a],
               right = ((const double *)begins)[*(const int32_t *)b];
  return (left > right) - (left < right);
}

/* Equal amounts that share equally end in the order of their starts. `progress` is what each has got so far. A queue
 * keeps its order, which is mostly right for the next reduction too. */
static void serve(const Recurrence *state, int32_t *senders, int32_t count, double service, double *goals)
{
  const double *begins = state->begins;
  int32_t ordered = 1;
  while (ordered < count && begins[senders[ordered - 1]] <= begins[senders[ordered]])
    ordered++;
  if (ordered < count)
    list_sort(senders, (guint)count, sizeof *senders, compare_begins, state->begins);
  double now = 0, progress = 0;
  for (int32_t first = 0, next = 0; first < count;) {
    const int32_t present = next - first;
    const double finish = present > 0 ? now + (goals[first] - progress) * present : INFINITY;
    if (next < count && begins[senders[next]] < finish) {
      progress = present > 0 ? progress + (begins[senders[next]] - now) / present : 0;
      now = begins[senders[next]];
      goals[next++] = progress + service;
    } else {
      progress = goals[first];
      delay_end(state, senders[first++], now = finish);
    }
  }
}

static void serve_queues(int block, void *data)
{
  const Recurrence *state = data;
  const Round *round = state->round;
  const Queue *first = state->queues->at + (size_t)block * QUEUE_BLOCK;
  const Queue *end = state->queues->at + MIN((guint)(block + 1) * QUEUE_BLOCK, state->queues->count);
  g_autofree double *goals = g_new0(double, (size_t)(end[-1].first + end[-1].count - first->first));
  for (const Queue *queue = first; queue < end; queue++) {
    int32_t *senders = round->senders.at + queue->first;
    const double amount = state->queues == &round->adapters
                              ? state->network->scenario->platform->messaging.gap
                              : state->amounts[round->routes.at[round->meetings[*senders].route].inside_node];
    serve(state, senders, queue->count, amount / queue->bandwidth, goals);
  }
}

static void for_queues(Recurrence *state, const Queues *queues)
{
  state->queues = queues;
  thread_pool_run(state->threads, (int)(queues->count + QUEUE_BLOCK - 1) / QUEUE_BLOCK, serve_queues, state);
}

static void for_ranks(Recurrence *state, void (*task)(int block, void *data))
{
  thread_pool_run(state->threads, (state->network->scenario->ranks + BLOCK - 1) / BLOCK, task, state);
}

void reduction_recur(const Network *network, const Rounds *rounds, size_t bytes, ThreadPool *threads, double *times)
{
  const Platform *platform = network->scenario->platform;
  const Messaging *messaging = &platform->messaging;
  g_autofree double *begins = g_new(double, (size_t)network->scenario->ranks);
  Recurrence state = {
      network,        .threads = threads, .eager = message_is_eager(platform, (double)bytes),
      .times = times, .begins = begins,   .ends = g_malloc_n((size_t)network->scenario->ranks, sizeof *state.ends)};
  for (int inside = 0; inside < 2; inside++) {
    state.costs[inside] = message_cost(platform, inside, (double)bytes);
    state.amounts[inside] = ((double)bytes + ENVELOPE_BYTES) / state.costs[inside].bandwidth_factor;
  }
  for (state.round = rounds->at; state.round < rounds->at + rounds->count; state.round++) {
    if (network->noise || messaging->overhead + messaging->round_overhead + messaging->gap > 0) {
      for_ranks(&state, post);
      for_queues(&state, &state.round->adapters);
      for_ranks(&state, note_posted);
    }
    for_ranks(&state, send);
    for_queues(&state, &state.round->links);
    for_ranks(&state, wait_for_messages);
  }
  g_free(state.ends);
}
