#include "platform/link_numbering.h"

#include "base/array.h"
#include "platform/node_and_switch_names.h"

const double links_memory_latency = 1e-7;

int32_t links_memory(const Platform *platform, int32_t node)
{
  return 2 * graph_cable_count(platform->graph) + node;
}

int32_t links_limiter(const Platform *platform, int32_t vertex)
{
  return links_memory(platform, platform->nodes) + vertex;
}

int32_t links_count(const Platform *platform)
{
  return links_limiter(platform, platform->limiter > 0 ? platform->graph->vertices : 0);
}

Wire links_wire(const Platform *platform, Damage damage, int32_t link)
{
  if (link >= links_limiter(platform, 0))
    return (Wire){0, platform->limiter};
  if (link >= links_memory(platform, 0))
    return (Wire){links_memory_latency, platform->node.memory_bandwidth};
  return cable_wire(platform->graph, damage, link / 2);
}

char *links_name(const Platform *platform, int32_t link)
{
  const Graph *graph = platform->graph;
  if (link >= links_memory(platform, 0)) {
    const bool limits = link >= links_limiter(platform, 0);
    g_autofree char *owner = names_of_vertex(platform, link - (limits ? links_limiter : links_memory)(platform, 0));
    return g_strconcat(limits ? "the limiter of " : "the memory of ", owner, NULL);
  }
  const Cable *cable = &graph->cables.at[link / 2];
  g_autofree char *from = names_of_vertex(platform, hop_tail(graph, link));
  g_autofree char *to = names_of_vertex(platform, hop_head(graph, link));
  return cable->width > 1 ? g_strdup_printf("%s to %s, cable %d", from, to, cable->parallel)
                          : g_strdup_printf("%s to %s", from, to);
}

static void add_hops(const Platform *platform, Damage damage, const int32_t *hops, int32_t length, GArray *links)
{
  const Graph *graph = platform->graph;
  for (const int32_t *hop = hops; hop < hops + length; hop++)
    if (!graph->cables.at[*hop / 2].inside || (damage.cable_factor && damage.cable_factor[*hop / 2] > 1))
      g_array_append_val(links, *hop);
  if (platform->limiter == 0 || length == 0)
    return;
  g_array_append_val(links, (int32_t){links_limiter(platform, hop_tail(graph, *hops))});
  for (const int32_t *hop = hops; hop < hops + length; hop++)
    g_array_append_val(links, (int32_t){links_limiter(platform, hop_head(graph, *hop))});
}

void links_on_route(const Platform *platform, Damage damage, const Route *route, GArray *links)
{
  add_hops(platform, damage, route->hops, route->length, links);
}

void links_find(const Platform *platform, const Router *router, int32_t from, int32_t to, GArray *links)
{
  g_array_set_size(links, 0);
  if (from == to) {
    g_array_append_val(links, (int32_t){links_memory(platform, from)});
  } else {
    const GArray *hops = router_find(router, from, to);
    add_hops(platform, router->damage, ELEMENTS(hops, int32_t), (int32_t)hops->len, links);
  }
}

void links_between(const Platform *platform, Router *router, Routes *routes, int32_t from, int32_t to, GArray *links)
{
  const Route *chosen = routes ? routes_find(routes, from, to) : NULL;
  g_array_set_size(links, 0);
  if (from == to)
    g_array_append_val(links, (int32_t){links_memory(platform, from)});
  else
    links_on_route(platform, router->damage, chosen ? chosen : router_route(router, from, to), links);
}
