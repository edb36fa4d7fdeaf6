#include "engine/engine_interface.h"

#include "base/array.h"
#include "platform/message_cost.h"
#include "routing/ideal_adaptive_routing.h"

#include <string.h>

static void stop(Network *network)
{
  if (network->self && network->engine->stop)
    network->engine->stop(network->self);
}

bool network_start(Network *network, const Engine *engine, GError **error)
{
  stop(network);
  network->engine = engine;
  network->self = engine->start(network, error);
  return network->self != NULL;
}

Network *network_create(const Scenario *scenario, const Engine *engine, GError **error)
{
  g_autoptr(Network) network = g_new(Network, 1);
  *network = (Network){.scenario = scenario,
                       .router = platform_router(scenario->platform),
                       .pinned = g_hash_table_new(route_hash, route_same_pair),
                       .pins = g_hash_table_new(route_hash, route_same_pair),
                       .node_of = g_new(int32_t, (size_t)scenario->ranks)};
  for (int rank = 0; rank < scenario->ranks; rank++)
    network->node_of[rank] = scenario_home(scenario, rank);
  return network_start(network, engine, error) ? g_steal_pointer(&network) : NULL;
}

void network_free(Network *network)
{
  stop(network);
  router_free(network->router);
  g_hash_table_unref(network->pinned);
  g_hash_table_unref(network->pins);
  g_free(network->node_of);
  g_clear_pointer(&network->living, g_array_unref);
  g_free(network->tally.values);
  g_free(network->open_tally.values);
  g_free(network->open_sums);
  g_free(network);
}

void network_run(Network *network, RankBody body, void *data)
{
  network->engine->run(network->self, body, data);
}

void network_apply_cluster(Network *network, const Cluster *cluster)
{
  network->engine->follow(network->self, cluster);
  for (int rank = 0; rank < network->scenario->ranks; rank++)
    network->node_of[rank] = cluster->host[rank];
  router_set_damage(network->router, cluster->damage);
  if (network->scenario->replacement != REPLACE_REBALANCE)
    return;
  network->living = network->living ? g_array_set_size(network->living, 0) : g_array_new(FALSE, FALSE, sizeof(int32_t));
  for (int32_t rank = 0; rank < network->scenario->ranks; rank++)
    if (!cluster->gone[rank])
      g_array_append_val(network->living, rank);
}

double network_clock(const Network *network)
{
  return network->engine->clock(network->self);
}

Barrier *barrier_new(const Network *network, unsigned ranks)
{
  return network->engine->barrier_new(ranks);
}

void barrier_wait(const Network *network, Barrier *barrier)
{
  network->engine->barrier_wait(network->self, barrier);
}

void barrier_free(const Network *network, Barrier *barrier)
{
  if (barrier)
    network->engine->barrier_free(barrier);
}

Routes *network_balance(Network *network, const GArray *flows)
{
  if (network->router->routing != ROUTING_BALANCED)
    return NULL;
  g_autoptr(GArray) demands = g_array_new(FALSE, FALSE, sizeof(Demand));
  for (guint k = 0; k < flows->len; k++) {
    const Flow flow = g_array_index(flows, Flow, k);
    const Demand demand = {network->node_of[flow.from], network->node_of[flow.to], (double)flow.bytes + ENVELOPE_BYTES};
    if (demand.from != demand.to)
      g_array_append_val(demands, demand);
  }
  return balance_routes(network->router, demands);
}

WorkTime network_posting_time(const Network *network, int rank, const Posting *posting)
{
  const Scenario *scenario = network->scenario;
  const Messaging *messaging = &scenario->platform->messaging;
  WorkTime time = {posting->send_count * messaging->overhead, 0};
  for (int k = 0; messaging->gap > 0 && k < posting->send_count; k++)
    if (network->node_of[posting->origin + posting->sends[k].peer] != network->node_of[rank])
      *(scenario_shares_nodes(scenario) ? &time.shared : &time.alone) += messaging->gap;
  return time;
}

static WorkTime with_noise(const Network *network, int rank, WorkTime time, double from)
{
  if (network->noise)
    time.alone += rank_noise_delay(network->noise, rank, from, time.alone);
  return time;
}

WorkTime network_turn_time(const Network *network, int rank, Turn turn, double from)
{
  WorkTime time =
      network_posting_time(network, rank, &(Posting){&(EsrMessage){.peer = turn.peer}, .send_count = turn.sends});
  time.alone += network->scenario->platform->messaging.round_overhead;
  return with_noise(network, rank, time, from);
}

/* Work beside messages cannot be timed first, so its share of the node is taken to be an equal one. */
static Posting with_noise_meanwhile(const Network *network, int rank, Posting posting)
{
  const double work = posting.meanwhile.alone + network->scenario->ranks_per_node * posting.meanwhile.shared;
  if (network->noise && work > 0)
    posting.meanwhile.alone += rank_noise_delay(network->noise, rank, network_clock(network), work);
  return posting;
}

static void pin(const Network *network, Routes *routes, int from, int to, int change)
{
  Route *route = routes_find(routes, network->node_of[from], network->node_of[to]);
  if (!route)
    return;
  const int messages = GPOINTER_TO_INT(g_hash_table_lookup(network->pins, route)) + change;
  if (messages == 0) {
    g_hash_table_remove(network->pins, route);
    g_hash_table_remove(network->pinned, route);
    return;
  }
  g_hash_table_replace(network->pins, route, GINT_TO_POINTER(messages)); // NOLINT(performance-no-int-to-ptr)
  if (change > 0)
    g_hash_table_add(network->pinned, route);
}

void network_exchange(Network *network, Routes *routes, int rank, const Posting *posting)
{
  const WorkTime time = with_noise(network, rank, network_posting_time(network, rank, posting), network_clock(network));
  if (time.alone + time.shared > 0)
    network->engine->work(network->self, rank, time, RESOURCE_ADAPTER);
  for (int k = 0; routes && k < posting->send_count; k++)
    pin(network, routes, rank, posting->origin + posting->sends[k].peer, 1);
  if (posting->send_count + posting->receive_count > 0) {
    const Posting interrupted = with_noise_meanwhile(network, rank, *posting);
    network->engine->exchange(network->self, rank, &interrupted);
  } else if (posting->meanwhile.alone + posting->meanwhile.shared > 0) {
    network_work(network, rank, posting->meanwhile);
  }
  for (int k = 0; routes && k < posting->send_count; k++)
    pin(network, routes, rank, posting->origin + posting->sends[k].peer, -1);
  progress_tick();
}

Team network_team(const Network *network, const GArray *members)
{
  const Scenario *scenario = network->scenario;
  members = members ? members : network->living;
  return team_of(members ? ELEMENTS(members, int32_t) : NULL, members ? (int)members->len : scenario->ranks,
                 scenario->platform->messaging.node_first ? scenario->ranks_per_node : 1);
}

bool network_team_is_all(const Network *network, const Team *team)
{
  return team->members == (network->living ? ELEMENTS(network->living, int32_t) : NULL);
}

/* Returns where the total will be once all have come. */
static const double *deposit(Tally *tally, const Network *network, const Team *team, int rank, EsrReduction reduction,
                             const double *values, int count)
{
  if (!tally->values)
    tally->values = g_malloc0_n((size_t)network->scenario->ranks, sizeof *tally->values);
  tally->latest ^= tally->arrived == 0;
  memcpy(tally->values[rank], values, (size_t)count * sizeof *values);
  if (++tally->arrived == team->size) {
    reduction_total(team, reduction, tally->values[0], ESR_MAX_REDUCED, count, tally->totals[tally->latest]);
    tally->arrived = 0;
  }
  return tally->totals[tally->latest];
}

/* The bits must not depend on the platform. So where the messages go inside each node first, the total is that of the
 * usual order all the same. */
void network_reduce(Network *network, const GArray *members, int rank, EsrReduction reduction, double *values,
                    int count)
{
  const Scenario *scenario = network->scenario;
  const Team team = network_team(network, members);
  const double *total = scenario->full && team.group > 1
                            ? deposit(&network->tally, network, &team, rank, reduction, values, count)
                            : NULL;
  network->engine->reduce(network->self, &team, rank, reduction, values, count);
  if (total)
    memcpy(values, total, (size_t)count * sizeof *values);
}

void network_sum_start(Network *network, int rank, double *values, int count)
{
  const Team team = network_team(network, NULL);
  if (values && team.group > 1) {
    if (!network->open_sums)
      network->open_sums = g_new0(OpenSum, (size_t)network->scenario->ranks);
    network->open_sums[rank] =
        (OpenSum){values, deposit(&network->open_tally, network, &team, rank, ESR_SUM, values, count), count};
  }
  network->engine->sum_start(network->self, rank, values, count);
}

void network_sum_finish(Network *network, int rank)
{
  network->engine->sum_finish(network->self, rank);
  OpenSum *sum = network->open_sums ? &network->open_sums[rank] : NULL;
  if (sum && sum->values)
    memcpy(g_steal_pointer(&sum->values), sum->total, (size_t)sum->count * sizeof *sum->total);
}

WorkTime network_work_time(const Network *network, const Cluster *cluster, int rank, EsrWork work, double received,
                           double held)
{
  const Platform *platform = network->scenario->platform;
  const int32_t host = cluster->host[rank];
  NodeModel node = platform->node;
  if (platform->xml)
    network->engine->foreign_node(network->self, host, &node.speed);
  WorkTime computing = node_work_time(&node, work, held, cluster->load[host]);
  if (received > 0) {
    const WorkTime receiving = node_receive_time(&node, received, held, cluster->load[host]);
    computing = (WorkTime){computing.alone + receiving.alone, computing.shared + receiving.shared};
  }
  WorkTime time = {computing.alone * cluster->node_factor[host], 0};
  /* For a rank alone on its node, waiting takes as long and costs less to simulate. */
  *(cluster->load[host] > 1 ? &time.shared : &time.alone) += computing.shared * cluster->node_factor[host];
  return time;
}

void network_work(const Network *network, int rank, WorkTime time)
{
  const double began = network->noise ? network_clock(network) : 0;
  network->engine->work(network->self, rank, time, RESOURCE_PROCESSOR);
  const double delay =
      network->noise ? rank_noise_delay(network->noise, rank, began, network_clock(network) - began) : 0;
  if (delay > 0)
    network->engine->work(network->self, rank, (WorkTime){delay, 0}, RESOURCE_PROCESSOR);
}
