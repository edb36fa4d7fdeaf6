/* Routes on damaged networks. command/test_platforms.py compares whole ones with SimGrid's. */
#include "networks.h"
#include "support.h"

#include "routing/connected_components.h"
#include "routing/cut_off_nodes.h"
#include "routing/ideal_adaptive_routing.h"

#include <math.h>

enum { CASES = 400 };

/* It is a walk over working cables through switches only, and as short as any. */
static void check_route(const Graph *graph, Damage damage, const Route *route, int32_t distance)
{
  bool sound = route->length == MAX(distance, 0);
  int32_t at = route->from;
  for (const int32_t *hop = route->hops; hop < route->hops + route->length; hop++) {
    sound &= at == hop_tail(graph, *hop) && (hop == route->hops || at >= graph->nodes) && !damage.vertex_down[at];
    at = hop_head(graph, *hop);
    sound &= !damage.cable_down[*hop / 2] && !damage.vertex_down[at];
  }
  if (!sound || (distance > 0 && at != route->to))
    ck_abort_msg("the route from %d to %d, of %d hops for a distance of %d", route->from, route->to, route->length,
                 distance);
}

START_TEST(every_route_is_a_shortest_one)
{
  g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
  g_autoptr(Graph) graph = random_graph(random, _i);
  g_auto(Damage) damage = random_damage(random, graph);
  g_autoptr(Router) router = router_create(graph, g_rand_boolean(random) ? ROUTING_HASHED : ROUTING_STATIC, NULL);
  router_set_damage(router, damage);
  for (int32_t from = 0; from < graph->nodes; from++) {
    g_autofree int32_t *distance = distances_from(graph, damage, from);
    for (int32_t to = 0; to < graph->nodes; to++)
      if (to != from)
        check_route(graph, damage, router_route(router, from, to), distance[to]);
  }
}
END_TEST

static double longest_busy_time(const Router *router, Routes *routes, const GArray *demands)
{
  g_autofree double *time = g_new0(double, 2 * (size_t)router->graph->cables.count);
  double longest = 0;
  for (guint k = 0; k < demands->len; k++) {
    const Demand demand = g_array_index(demands, Demand, k);
    const Route *route = routes_find(routes, demand.from, demand.to);
    for (const int32_t *hop = route->hops; hop < route->hops + route->length; hop++)
      longest = fmax(longest, time[*hop] += demand.bytes / router->graph->cables.at[*hop / 2].wire.bandwidth);
  }
  return longest;
}

START_TEST(balanced_routes_are_shortest_and_no_busier_than_static_ones)
{
  g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
  g_autoptr(Graph) graph = random_graph(random, _i);
  g_auto(Damage) damage = random_damage(random, graph);
  g_autoptr(Router) router = router_create(graph, ROUTING_BALANCED, NULL);
  g_autoptr(GArray) demands = g_array_new(FALSE, FALSE, sizeof(Demand));
  router_set_damage(router, damage);
  for (int32_t k = 0; graph->nodes > 1 && k < 3 * graph->nodes; k++) {
    const int32_t to = (k + g_rand_int_range(random, 1, graph->nodes)) % graph->nodes;
    g_array_append_val(demands, ((Demand){k % graph->nodes, to, g_rand_int_range(random, 1, 1000)}));
  }
  g_autoptr(GHashTable) routes = balance_routes(router, demands);
  for (guint k = 0; k < demands->len; k++) {
    const Demand demand = g_array_index(demands, Demand, k);
    g_autofree int32_t *distance = distances_from(graph, damage, demand.from);
    check_route(graph, damage, routes_find(routes, demand.from, demand.to), distance[demand.to]);
  }
  ck_assert(longest_busy_time(router, routes, demands) <=
            longest_busy_time(router, router->known, demands) * (1 + 1e-12));
}
END_TEST

/* Under d-mod-k, all destinations that are multiples of 4 share the first of 4 spines. */
START_TEST(balancing_parts_flows_that_static_routes_pile_up)
{
  g_autoptr(Graph) graph =
      topology_fat_tree.generate((Shape){2, {4, 5}, {1, 4}, {1, 1}}, (Wire[]){{0, 1}, {0, 1}}, NULL);
  g_autoptr(Router) router = router_create(graph, ROUTING_BALANCED, NULL);
  g_autoptr(GArray) demands = g_array_new(FALSE, FALSE, sizeof(Demand));
  for (int32_t from = 0; from < 4; from++)
    g_array_append_val(demands, ((Demand){from, 4 * (from + 1), 100}));
  g_autoptr(GHashTable) routes = balance_routes(router, demands);
  ck_assert(longest_busy_time(router, router->known, demands) == 400);
  ck_assert(longest_busy_time(router, routes, demands) == 100);
}
END_TEST

START_TEST(hashing_spreads_the_flows_to_one_destination)
{
  g_autoptr(Graph) graph = generate_graph("fat-tree", (Shape){2, {4000, 2}, {1, 4}, {1, 1}});
  g_autoptr(Router) router = router_create(graph, ROUTING_HASHED, NULL);
  int load[4] = {0};
  for (int32_t from = 0; from < 4000; from++)
    load[graph->place[hop_head(graph, router_route(router, from, 4000)->hops[1])]]++;
  for (int spine = 0; spine < 4; spine++)
    ck_assert_int_lt(abs(load[spine] - 1000), 110); /* four standard deviations */
}
END_TEST

START_TEST(the_largest_part_is_connected_and_no_other_is_larger)
{
  g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
  g_autoptr(Graph) graph = random_graph(random, _i);
  g_auto(Damage) damage = random_damage(random, graph);
  g_autofree bool *kept = g_new0(bool, (size_t)graph->nodes);
  parts_keep_largest(graph, damage, kept);
  int32_t size = 0, largest = 0;
  for (int32_t from = 0; from < graph->vertices; from++) {
    g_autofree int32_t *distance = distances_from(graph, damage, from);
    int32_t reached = 0, strangers = 0;
    for (int32_t to = 0; to < graph->nodes; to++) {
      reached += distance[to] > 0;
      strangers += kept[to] && distance[to] < 0;
    }
    if (from >= graph->nodes)
      largest = MAX(largest, reached);
    else if (kept[from] && ++size > 0)
      ck_assert_int_eq(strangers, 0);
  }
  ck_assert_int_eq(size, largest);
}
END_TEST

static void check_cut(const Graph *graph, const bool *connected, Damage damage, bool *part, const GArray *lost)
{
  g_autofree bool *kept = g_memdup2(connected, (size_t)graph->nodes * sizeof(bool));
  *part = true;
  parts_keep_largest(graph, damage, kept);
  *part = false;
  guint count = 0;
  bool same = true;
  for (int32_t node = 0; node < graph->nodes; node++)
    if (connected[node] && !kept[node])
      same &= count < lost->len && g_array_index(lost, int32_t, count++) == node;
  if (!same || count != lost->len)
    ck_abort_msg("%u nodes are said to be cut off, and they are not the right ones", lost->len);
}

START_TEST(cuts_are_those_of_each_part_taken_out_in_turn)
{
  g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
  g_autoptr(Graph) graph = random_graph(random, _i < CASES ? _i : ANY_CABLING);
  g_auto(Damage) damage = damage_new(graph);
  g_autofree bool *connected = g_new0(bool, (size_t)graph->nodes);
  connected[g_rand_int_range(random, 0, graph->nodes)] = true;
  parts_keep_largest(graph, damage, connected);
  g_autoptr(Cuts) cuts = cuts_create(graph, connected);
  g_autoptr(GArray) lost = g_array_new(FALSE, FALSE, sizeof(int32_t));
  for (int32_t vertex = graph->nodes; vertex < graph->vertices; vertex++) {
    cuts_by_switch(cuts, vertex, lost);
    check_cut(graph, connected, damage, &damage.vertex_down[vertex], lost);
  }
  for (int32_t cable = 0; cable < graph_cable_count(graph); cable++) {
    cuts_by_cable(cuts, cable, lost);
    check_cut(graph, connected, damage, &damage.cable_down[cable], lost);
  }
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_loop_test(tests, every_route_is_a_shortest_one, 0, CASES);
  tcase_add_loop_test(tests, the_largest_part_is_connected_and_no_other_is_larger, 0, CASES);
  tcase_add_loop_test(tests, balanced_routes_are_shortest_and_no_busier_than_static_ones, 0, CASES);
  tcase_add_test(tests, balancing_parts_flows_that_static_routes_pile_up);
  tcase_add_test(tests, hashing_spreads_the_flows_to_one_destination);
  tcase_add_loop_test(tests, cuts_are_those_of_each_part_taken_out_in_turn, 0, 3 * CASES);
}
