#include "engine/network.h"

#include "base/array.h"
#include "platform/balance.h"
#include "platform/message_cost.h"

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
                       .router = router_create(scenario->platform->graph, scenario->platform->routing),
                       .node_of = g_new(int32_t, (size_t)scenario->ranks)};
  for (int rank = 0; rank < scenario->ranks; rank++)
    network->node_of[rank] = scenario_home(scenario, rank);
  return network_start(network, engine, error) ? g_steal_pointer(&network) : NULL;
}

void network_free(Network *network)
{
  stop(network);
  router_free(network->router);
  g_free(network->node_of);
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

void network_exchange(Network *network, Routes *routes, int rank, const EsrMessage *sends, int send_count,
                      const EsrMessage *receives, int receive_count)
{
  if (send_count + receive_count > 0)
    network->engine->exchange(network->self, routes, rank, sends, send_count, receives, receive_count);
}

void network_reduce(Network *network, const GArray *members, int rank, EsrReduction reduction, double *values,
                    int count)
{
  const Team team =
      members ? team_of(ELEMENTS(members, int32_t), (int)members->len) : team_of(NULL, network->scenario->ranks);
  network->engine->reduce(network->self, &team, rank, reduction, values, count);
}

void network_work(const Network *network, const Cluster *cluster, int rank, EsrWork work)
{
  const Platform *platform = network->scenario->platform;
  const int32_t node = cluster->host[rank];
  double speed = platform->speed;
  if (platform->xml)
    network->engine->foreign_node(network->self, node, &speed);
  const double computing =
      (work.flops / speed + work.memory_bytes / platform->memory_bandwidth) * cluster->node_factor[node];
  const double waiting = work.storage_bytes / platform->storage_bandwidth;
  /* For a rank alone on its node, waiting takes as long and costs less to simulate. */
  const bool shared = cluster->load[node] > 1;
  network->engine->work(network->self, rank, shared ? waiting : waiting + computing, shared ? computing : 0);
}
