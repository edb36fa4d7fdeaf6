#include "network_metrics/platform_metrics.h"

#include "engine/route_links.h"
#include "network_metrics/route_trace.h"
#include "platform/node_and_switch_names.h"
#include "smpi/engine.h"

#include <math.h>

/* A level's oversubscription is what the nodes under one of its switches can send, over what leads up from there. */
static void describe_tree(const Graph *graph, PlatformResult *result)
{
  const Shape *shape = &graph->shape;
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

static void note_latency(PlatformResult *result, double latency)
{
  result->latency.least = fmin(result->latency.least, latency);
  result->latency.most = fmax(result->latency.most, latency);
  result->unreachable += isnan(latency) ? 1 : 0;
}

/* One search from node 0, over the quickest of the paths with the fewest hops. */
static void measure_graph(const Graph *graph, PlatformResult *result)
{
  g_autofree int32_t *queue = g_new0(int32_t, (size_t)graph->vertices);
  g_autofree int32_t *hops = g_new0(int32_t, (size_t)graph->vertices);
  g_autofree double *latency = g_new0(double, (size_t)graph->vertices);
  for (int32_t k = 0, count = 1; k < count; k++) {
    FOR_EXITS (hop, graph, queue[k]) {
      const int32_t next = hop_head(graph, *hop);
      if (hops[next] == 0) {
        hops[next] = hops[queue[k]] + 1;
        latency[queue[count++] = next] = INFINITY;
      }
      if (hops[next] == hops[queue[k]] + 1)
        latency[next] = fmin(latency[next], latency[queue[k]] + graph->cables.at[*hop / 2].wire.latency);
    }
  }
  for (int32_t node = 1; node < graph->nodes; node++) {
    double best = NAN;
    FOR_EXITS (hop, graph, node)
      if (hops[hop_head(graph, *hop)] > 0)
        best = fmin(best, latency[hop_head(graph, *hop)] + graph->cables.at[*hop / 2].wire.latency);
    note_latency(result, best);
  }
}

static bool measure_routes(Platform *platform, PlatformResult *result, GError **error)
{
  const Scenario idle = {.platform = platform};
  g_autoptr(Network) network = network_create(&idle, &engine_smpi, error);
  if (!network)
    return false;
  g_autoptr(GArray) links = g_array_new(FALSE, FALSE, sizeof(Link));
  for (int32_t node = 1; node < platform->nodes; node++)
    note_latency(result, network_route(network, NULL, 0, node, links));
  result->node_bandwidth = platform->nodes > 1 ? network_end_bandwidth(network, 0, 1) : NAN;
  return true;
}

static int faster_first(gconstpointer a, gconstpointer b)
{
  return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

static void count_speeds(const Graph *graph, PlatformResult *result)
{
  g_autoptr(GArray) speeds = g_array_new(FALSE, FALSE, sizeof(double));
  for (const Cable *cable = graph->cables.at; cable < graph->cables.at + graph->cables.count; cable++)
    if (!cable->inside)
      g_array_append_val(speeds, cable->wire.bandwidth);
  g_array_sort(speeds, faster_first);
  for (guint k = 0; k < speeds->len; k++) {
    if (k == 0 || g_array_index(speeds, double, k) != g_array_index(speeds, double, k - 1))
      LIST_ADD(result->speeds)->bandwidth = g_array_index(speeds, double, k);
    result->speeds.at[result->speeds.count - 1].cables++;
  }
}

static void list_switches(const Platform *platform, PlatformResult *result)
{
  const Graph *graph = platform->graph;
  g_autofree Indices *nodes = g_new0(Indices, (size_t)graph->vertices);
  g_autofree double *sent = g_new0(double, (size_t)graph->vertices);
  for (int32_t node = 0; node < graph->nodes; node++) {
    FOR_EXITS (hop, graph, node) {
      sent[hop_head(graph, *hop)] += graph->cables.at[*hop / 2].wire.bandwidth;
      if (graph->cables.at[*hop / 2].parallel == 0)
        *LIST_ADD(nodes[hop_head(graph, *hop)]) = node;
    }
  }
  for (const int32_t *vertex = graph->by_level + graph->nodes; vertex < graph->by_level + graph->vertices; vertex++) {
    double onward = 0;
    FOR_EXITS (hop, graph, *vertex)
      onward += graph->cables.at[*hop / 2].wire.bandwidth;
    *LIST_ADD(result->switch_list) =
        (SwitchResult){.name = names_of_vertex(platform, *vertex),
                       .position = names_of_position(graph, *vertex),
                       .hosts = names_of_nodes(platform, nodes[*vertex].at, nodes[*vertex].count),
                       .nodes = nodes[*vertex].count,
                       .uplinks = graph->first_exit[*vertex + 1] - graph->first_exit[*vertex],
                       .oversubscription = sent[*vertex] > 0 && onward > 0 ? sent[*vertex] / onward : NAN};
    g_free(nodes[*vertex].at);
  }
}

static void describe_fabric(const Platform *platform, PlatformResult *result)
{
  g_autofree int32_t *all = g_new0(int32_t, (size_t)platform->nodes);
  for (int32_t node = 0; node < platform->nodes; node++)
    all[node] = node;
  result->hosts = names_of_nodes(platform, all, (size_t)platform->nodes);
  result->adapters = platform->survey.adapters;
  warnings_append(&result->assumptions, platform->survey.assumptions);
  list_switches(platform, result);
  if (platform->tables)
    result->route_load = route_load(platform);
}

Result *analyse_platform(Platform *platform, GError **error)
{
  const Graph *graph = platform->graph;
  g_autoptr(Result) result = result_new(RESULT_PLATFORM, NULL);
  const Messaging *messaging = &platform->messaging;
  PlatformResult *described = &result->platform;
  warnings_append(&result->warnings, platform->warnings);
  *described = (PlatformResult){.topology = g_strdup(graph->topology->name),
                                .nodes = platform->nodes,
                                .switches = graph->vertices - graph->nodes,
                                .cables = graph_cable_count(graph) + platform->survey.idle_cables,
                                .latency = {NAN, NAN},
                                .is_tree = graph->topology->is_tree,
                                .speed = platform->node.speed,
                                .memory_bandwidth = platform->node.memory_bandwidth,
                                .message_time = curve_at(messaging->between, sizeof(double)) + messaging->overhead +
                                                messaging->gap};
  count_speeds(graph, described);
  if (names_are_given(platform))
    describe_fabric(platform, described);
  if (described->is_tree)
    describe_tree(graph, described);
  else if (!platform->xml)
    measure_graph(graph, described);
  else if (!measure_routes(platform, described, error))
    return NULL;
  if (described->unreachable > 0)
    warnings_add(&result->warnings, "disconnected",
                 "%" G_GINT64_FORMAT
                 " nodes cannot reach the first one, and a job must lie within one part of the network",
                 described->unreachable);
  return g_steal_pointer(&result);
}
