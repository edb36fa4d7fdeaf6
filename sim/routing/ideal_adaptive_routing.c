/* Each flow in turn, the largest first, moves to the path where it adds least to the sum of the fourth powers of the
 * times that the hops are busy. That sum only falls, so the search ends. */
#include "routing/ideal_adaptive_routing.h"

#include "base/array.h"

#include <math.h>

enum { MOST_PASSES = 8 };
/* A flow moves only for more than rounding. */
static const double least_gain = 1e-9;

typedef struct {
  Router *router;
  double *load; /* for each hop, in bytes */
  double *cost; /* for each vertex: of the best way there so far */
  int32_t *via; /* and that way's last hop */
} Balance;

static int by_pair(gconstpointer a, gconstpointer b)
{
  const Demand *left = a, *right = b;
  return left->from != right->from ? left->from - right->from : left->to - right->to;
}

static int larger_first(gconstpointer a, gconstpointer b)
{
  const Demand *left = a, *right = b;
  return left->bytes != right->bytes ? (left->bytes < right->bytes) - (left->bytes > right->bytes) : by_pair(a, b);
}

static void merge_pairs(GArray *demands)
{
  g_array_sort(demands, by_pair);
  Demand *all = ELEMENTS(demands, Demand);
  guint kept = 0;
  for (guint k = 0; k < demands->len; k++) {
    if (kept > 0 && by_pair(&all[kept - 1], &all[k]) == 0)
      all[kept - 1].bytes += all[k].bytes;
    else
      all[kept++] = all[k];
  }
  g_array_sort(g_array_set_size(demands, kept), larger_first);
}

static double busy_time(const Balance *balance, int32_t hop, double more)
{
  return (balance->load[hop] + more) / cable_wire(balance->router->graph, balance->router->damage, hop / 2).bandwidth;
}

static double added_cost(const Balance *balance, int32_t hop, double bytes)
{
  const double before = busy_time(balance, hop, 0), after = busy_time(balance, hop, bytes);
  return after * after * after * after - before * before * before * before;
}

static void add_load(const Balance *balance, const Route *route, double bytes)
{
  for (int32_t k = 0; k < route->length; k++)
    balance->load[route->hops[k]] += bytes;
}

/* Returns whether the route has changed. */
static bool improve(const Balance *balance, Route *route, double bytes)
{
  const Graph *graph = balance->router->graph;
  const GArray *found = paths_find(balance->router->paths, balance->router->damage, route->from, route->to);
  const PathHop *ways = ELEMENTS(found, PathHop);
  if ((int32_t)found->len == route->length)
    return false;
  add_load(balance, route, -bytes);
  double present = 0;
  for (int32_t k = 0; k < route->length; k++)
    present += added_cost(balance, route->hops[k], bytes);
  for (guint k = 0; k < found->len; k++)
    balance->cost[hop_head(graph, ways[k].hop)] = INFINITY;
  balance->cost[route->from] = 0;
  for (guint k = 0; k < found->len; k++) {
    const int32_t hop = ways[k].hop, next = hop_head(graph, hop);
    const double cost = balance->cost[hop_tail(graph, hop)] + added_cost(balance, hop, bytes);
    if (cost < balance->cost[next]) {
      balance->cost[next] = cost;
      balance->via[next] = hop;
    }
  }
  const bool moves = balance->cost[route->to] < present * (1 - least_gain);
  for (int32_t k = route->length - 1, at = route->to; moves && k >= 0; at = hop_tail(graph, route->hops[k--]))
    route->hops[k] = balance->via[at];
  add_load(balance, route, bytes);
  return moves;
}

static double longest_busy_time(const Balance *balance)
{
  double longest = 0;
  for (int32_t hop = 0; hop < 2 * graph_cable_count(balance->router->graph); hop++)
    longest = fmax(longest, busy_time(balance, hop, 0));
  return longest;
}

static Routes *copy_routes(Router *router, const GArray *demands)
{
  Routes *routes = routes_new();
  for (guint k = 0; k < demands->len; k++) {
    const Demand demand = g_array_index(demands, Demand, k);
    const Route *route = router_route(router, demand.from, demand.to);
    routes_add(routes, demand.from, demand.to, route->hops, route->length);
  }
  return routes;
}

Routes *balance_routes(Router *router, GArray *demands)
{
  g_autofree double *load = g_new0(double, 2 * (size_t)router->graph->cables.count + 1);
  g_autofree double *cost = g_new0(double, (size_t)router->graph->vertices);
  g_autofree int32_t *via = g_new0(int32_t, (size_t)router->graph->vertices);
  const Balance balance = {router, load, cost, via};
  merge_pairs(demands);
  const Demand *all = ELEMENTS(demands, Demand);
  g_autoptr(GHashTable) routes = copy_routes(router, demands);
  for (guint k = 0; k < demands->len; k++)
    add_load(&balance, routes_find(routes, all[k].from, all[k].to), all[k].bytes);
  const double unbalanced = longest_busy_time(&balance);
  bool moved = true;
  for (int pass = 0; moved && pass < MOST_PASSES; pass++) {
    moved = false;
    for (guint k = 0; k < demands->len; k++)
      moved |= improve(&balance, routes_find(routes, all[k].from, all[k].to), all[k].bytes);
  }
  return longest_busy_time(&balance) <= unbalanced ? g_steal_pointer(&routes) : copy_routes(router, demands);
}
