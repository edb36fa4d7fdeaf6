/* A platform's size, and its latencies level by level or from its first node. */
#include "analysis/analysis.h"

#include <math.h>

/* A level's oversubscription is what the nodes under one of its switches can send, over what leads up from there. */
static void describe_tree(const Graph *graph, PlatformResult *result)
{
  const Shape *shape = &graph->shape;
  result->switches = graph->vertices - graph->nodes;
  double latency = 0, sent = 0;
  for (int32_t l = 0, first_cable = 0; l < shape->count; l++) {
    const int32_t cables = graph_width(graph, l) * shape->up[l] * shape->cables[l];
    const Wire wire = graph->cables.at[first_cable].wire;
    first_cable += cables;
    latency += 2 * wire.latency;
    if (l == 0)
      sent = cables * wire.bandwidth;
    else
      result->levels.at[l - 1].oversubscription = sent / (cables * wire.bandwidth);
    *LIST_ADD(result->levels) = (LevelResult){.switches = graph_width(graph, l + 1),
                                              .down = shape->size[l],
                                              .up = shape->up[l],
                                              .cables = shape->cables[l],
                                              .link_latency = wire.latency,
                                              .link_bandwidth = wire.bandwidth,
                                              .latency = latency,
                                              .oversubscription = NAN};
  }
}

static bool describe_routes(Platform *platform, PlatformResult *result, GError **error)
{
  const Scenario idle = {.platform = platform};
  Network *network = network_create(&idle, error);
  if (!network)
    return false;
  g_autoptr(GPtrArray) links = g_ptr_array_new();
  result->latency.least = result->latency.most = NAN;
  for (int32_t node = 1; node < platform->nodes; node++) {
    const double latency = network_route(network, NULL, 0, node, links);
    result->latency.least = fmin(result->latency.least, latency);
    result->latency.most = fmax(result->latency.most, latency);
  }
  result->node_bandwidth = platform->nodes > 1 ? network_end_bandwidth(network, 0, 1) : NAN;
  return true;
}

Result *analyse_platform(Platform *platform, GError **error)
{
  g_autoptr(Result) result = result_new(RESULT_PLATFORM, NULL);
  warnings_append(&result->warnings, platform->warnings);
  result->platform = (PlatformResult){.topology = g_strdup(platform_kind(platform)),
                                      .nodes = platform->nodes,
                                      .is_tree = platform->graph->topology == TOPOLOGY_FAT_TREE,
                                      .speed = platform->speed,
                                      .memory_bandwidth = platform->memory_bandwidth};
  if (platform->graph->topology == TOPOLOGY_FAT_TREE)
    describe_tree(platform->graph, &result->platform);
  else if (!describe_routes(platform, &result->platform, error))
    return NULL;
  return g_steal_pointer(&result);
}
