#include "routing/router.h"

#include "base/array.h"
#include "runtime/sort.h"
#include "topology/topology.h"

Router *router_create(const Graph *graph, Routing routing, const ForwardingTables *tables)
{
  Router *router = g_new(Router, 1);
  *router = (Router){.graph = graph,
                     .routing = routing,
                     .tables = tables,
                     .paths = paths_create(graph),
                     .known = routes_new(),
                     .hops = g_array_new(FALSE, FALSE, sizeof(int32_t)),
                     .choices = g_array_new(FALSE, FALSE, sizeof(int32_t))};
  return router;
}

void router_free(Router *router)
{
  damage_clear(&router->damage);
  paths_free(router->paths);
  g_hash_table_unref(router->known);
  g_array_unref(router->hops);
  g_array_unref(router->choices);
  g_free(router);
}

void router_set_damage(Router *router, Damage damage)
{
  damage_clear(&router->damage);
  router->damage = damage_copy(router->graph, damage);
  g_hash_table_remove_all(router->known);
}

static bool follow_rule(const Router *router, int32_t from, int32_t to)
{
  if (router->tables)
    return forwarding_route(router->tables, router->paths, router->damage, from, to, router->hops);
  const Topology *topology = router->graph->topology;
  return topology->route && topology->route(router->graph, router->damage, from, to, router->hops);
}

/* Each switch mixes its own number in, so that choices along a route are independent. The mixer is SplitMix64's. */
static uint32_t hash_flow(int32_t from, int32_t to, int32_t vertex)
{
  uint64_t bits = ((uint64_t)from << 42 ^ (uint64_t)to << 22 ^ (uint64_t)vertex) + 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
  return (uint32_t)(bits >> 32);
}

/* Among equal ways, a static route lets the destination choose digit by digit, which on a regular tree is d-mod-k. A
 * fat tree's detours take the first way. */
static void follow_search(const Router *router, int32_t from, int32_t to)
{
  const Graph *graph = router->graph;
  const GArray *found = paths_find(router->paths, router->damage, from, to);
  const PathHop *ways = ELEMENTS(found, PathHop);
  uint32_t digits = graph->topology->is_tree ? 0 : (uint32_t)to;
  g_array_set_size(router->hops, 0);
  for (int32_t at = from, k = 0; k < (int32_t)found->len;) {
    g_array_set_size(router->choices, 0);
    for (; k < (int32_t)found->len && ways[k].step == (int32_t)router->hops->len; k++)
      if (hop_tail(graph, ways[k].hop) == at)
        g_array_append_val(router->choices, ways[k].hop);
    g_array_sort(router->choices, compare_indices);
    const guint count = router->choices->len;
    const uint32_t choice = router->routing == ROUTING_HASHED ? hash_flow(from, to, at) : digits;
    const int32_t hop = g_array_index(router->choices, int32_t, choice % count);
    digits /= count;
    g_array_append_val(router->hops, hop);
    at = hop_head(graph, hop);
  }
}

const GArray *router_find(const Router *router, int32_t from, int32_t to)
{
  g_array_set_size(router->hops, 0);
  if (router->routing == ROUTING_HASHED || !follow_rule(router, from, to))
    follow_search(router, from, to);
  return router->hops;
}

Route *router_route(Router *router, int32_t from, int32_t to)
{
  Route *known = routes_find(router->known, from, to);
  const GArray *hops = known ? NULL : router_find(router, from, to);
  return known ? known : routes_add(router->known, from, to, ELEMENTS(hops, int32_t), (int32_t)hops->len);
}
