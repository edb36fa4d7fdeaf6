/* A platform's size, and its latencies level by level or from its first node. */
#include "analysis/analysis.h"

#include <math.h>

static void describe_tree(const Tree *tree, PlatformResult *result)
{
  result->switches = tree_vertex_count(tree) - tree_width(tree, 0);
  double latency = 0;
  for (int l = 0; l < tree->levels; l++) {
    latency += 2 * tree->latency[l];
    *LIST_ADD(result->levels) =
        (LevelResult){.switches = tree_width(tree, l + 1),
                      .down = tree->down[l],
                      .up = tree->up[l],
                      .cables = tree->cables[l],
                      .link_latency = tree->latency[l],
                      .link_bandwidth = tree->bandwidth[l],
                      .latency = latency,
                      .oversubscription = l + 1 < tree->levels ? tree_oversubscription(tree, l + 1) : NAN};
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
    const double latency = network_route(network, 0, node, links);
    result->latency.least = fmin(result->latency.least, latency);
    result->latency.most = fmax(result->latency.most, latency);
  }
  result->node_bandwidth = platform->nodes > 1 ? network_node_bandwidth(network, 0) : NAN;
  return true;
}

Result *analyse_platform(Platform *platform, GError **error)
{
  g_autoptr(Result) result = result_new(RESULT_PLATFORM, NULL);
  warnings_append(&result->warnings, platform->warnings);
  result->platform = (PlatformResult){.topology = g_strdup(platform->kind),
                                      .nodes = platform->nodes,
                                      .is_tree = platform_is_tree(platform),
                                      .speed = platform->speed,
                                      .memory_bandwidth = platform->memory_bandwidth};
  if (platform_is_tree(platform))
    describe_tree(&platform->tree, &result->platform);
  else if (!describe_routes(platform, &result->platform, error))
    return NULL;
  return g_steal_pointer(&result);
}
