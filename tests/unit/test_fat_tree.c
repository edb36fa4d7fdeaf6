/* The fat tree against its closed forms. test_routing.c tries the routes of every topology. */
#include "networks.h"
#include "support.h"

#include "routing/router.h"

/* Of switches with k ports: k^3 / 4 nodes, 5 k^2 / 4 switches, and as many cables on each level as nodes. */
START_TEST(three_levels_of_four_port_switches)
{
  g_autoptr(Graph) graph = generate_graph("fat-tree", (Shape){3, {2, 2, 4}, {1, 2, 2}, {1, 1, 1}});
  ck_assert(graph->nodes == 16 && graph->vertices == 16 + 20 && graph_cable_count(graph) == 3 * 16);
  g_auto(Damage) whole = damage_new(graph);
  g_autofree int32_t *distance = distances_from(graph, whole, 0);
  for (int32_t node = 1; node < 16; node++)
    ck_assert_int_eq(distance[node], node < 2 ? 2 : (node < 4 ? 4 : 6));
}
END_TEST

START_TEST(a_dead_spine_leaves_its_share_to_all_others)
{
  g_autoptr(Graph) graph = generate_graph("fat-tree", (Shape){2, {12, 2}, {1, 4}, {1, 1}});
  g_auto(Damage) damage = damage_new(graph);
  g_autoptr(Router) router = router_create(graph, ROUTING_STATIC, NULL);
  damage.vertex_down[26] = true;
  router_set_damage(router, damage);
  int load[4] = {0};
  for (int32_t to = 12; to < 24; to++)
    load[hop_head(graph, router_route(router, 0, to)->hops[1]) - 26]++;
  ck_assert(load[0] == 0 && load[1] == 4 && load[2] == 4 && load[3] == 4);
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_test(tests, three_levels_of_four_port_switches);
  tcase_add_test(tests, a_dead_spine_leaves_its_share_to_all_others);
}
