#include "network_metrics/route_trace.h"

#include "platform/link_numbering.h"
#include "platform/node_and_switch_names.h"
#include "platform/parse_node_and_switch_lists.h"

#include <inttypes.h>
#include <math.h>

static const double most_routes = 2e7;

static RouteStep step_of(const Platform *platform, int32_t hop)
{
  const PortAddress port = platform->ports ? platform->ports[hop] : (PortAddress){0};
  return (RouteStep){names_of_vertex(platform, hop_tail(platform->graph, hop)),
                     port.guid != 0 ? g_strdup_printf("0x%016" PRIx64, port.guid) : NULL, port.number};
}

bool route_trace(const Platform *platform, const char *pair, RouteResult *route, GError **error)
{
  g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(int32_t));
  if (platform->xml)
    return BAD_INPUT(error, "SimGrid routes this platform, and its switches are not known");
  if (!select_nodes(platform, pair, nodes, error))
    return false;
  if (nodes->len != 2)
    return BAD_INPUT(error, "name two nodes, like 0,17 or cn01,cn40");
  const int32_t from = g_array_index(nodes, int32_t, 0), to = g_array_index(nodes, int32_t, 1);
  *route = (RouteResult){names_of_vertex(platform, from), names_of_vertex(platform, to), .bandwidth = INFINITY};
  if (from == to)
    return true;
  g_autoptr(Router) router = platform_router(platform);
  const Route *found = router_route(router, from, to);
  for (int32_t k = 0; k < found->length; k++) {
    const Cable *cable = &platform->graph->cables.at[found->hops[k] / 2];
    route->latency += cable->inside ? 0 : cable->wire.latency;
    route->bandwidth = fmin(route->bandwidth, cable->inside ? INFINITY : cable->wire.bandwidth);
    if (k > 0)
      *LIST_ADD(route->steps) = step_of(platform, found->hops[k]);
  }
  return found->length > 0 || BAD_INPUT(error, "no path leads from %s to %s", route->from, route->to);
}

/* Tables route by destination, so one node stands for all that begin at its leaf. */
static void count_routes(const Platform *platform, int64_t *load)
{
  const Graph *graph = platform->graph;
  g_autoptr(Router) router = platform_router(platform);
  g_autofree int32_t *senders = g_new0(int32_t, (size_t)graph_width(graph, 1));
  for (int32_t node = 0; node < graph->nodes; node++)
    senders[graph_leaf_of(graph, node)]++;
  for (int32_t from = 0; from < graph->nodes; from++) {
    int32_t *count = &senders[graph_leaf_of(graph, from)];
    for (int32_t to = 0; *count > 0 && to < graph->nodes; to++) {
      const GArray *hops =
          graph_leaf_of(graph, to) != graph_leaf_of(graph, from) ? router_find(router, from, to) : NULL;
      for (guint k = 0; hops && k < hops->len; k++)
        load[g_array_index(hops, int32_t, k)] += *count;
    }
    *count = 0;
  }
}

RouteLoad route_load(const Platform *platform)
{
  const Graph *graph = platform->graph;
  const int32_t first = graph->first_exit[graph->nodes], end = graph->first_exit[graph->vertices];
  if (first == end || (double)graph_width(graph, 1) * graph->nodes > most_routes)
    return (RouteLoad){0};
  g_autofree int64_t *load = g_new0(int64_t, 2 * (size_t)graph->cables.count);
  count_routes(platform, load);
  int32_t busiest = graph->exits[first];
  double total = 0;
  for (const int32_t *hop = graph->exits + first; hop < graph->exits + end; hop++) {
    total += (double)load[*hop];
    busiest = load[*hop] > load[busiest] ? *hop : busiest;
  }
  return total > 0 ? (RouteLoad){links_name(platform, busiest), load[busiest], total / (end - first)} : (RouteLoad){0};
}
