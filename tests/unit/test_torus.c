/* The torus against its closed forms. test_routing.c tries the routes of every topology. */
#include "networks.h"
#include "support.h"

/* Two more hops lead from the nodes to their own switches. */
START_TEST(distances_add_up_over_the_rings)
{
  g_autoptr(Graph) graph = generate_graph("torus", (Shape){.count = 2, .size = {5, 4}});
  ck_assert(graph->nodes == 20 && graph_cable_count(graph) == 20 + 2 * 20);
  g_auto(Damage) whole = damage_new(graph);
  g_autofree int32_t *distance = distances_from(graph, whole, 0);
  for (int32_t node = 1; node < 20; node++)
    ck_assert_int_eq(distance[node], 2 + MIN(node % 5, 5 - node % 5) + MIN(node / 5, 4 - node / 5));
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_test(tests, distances_add_up_over_the_rings);
}
