/* The dragonfly against its closed forms. test_routing.c tries the routes of every topology. */
#include "networks.h"
#include "support.h"

/* A group of 2 chassis with 3 routers has 2 * 3 cables inside its chassis, and 3 between them. */
START_TEST(each_pair_of_groups_has_one_cable)
{
  g_autoptr(Graph) graph = generate_graph("dragonfly", (Shape){.count = 4, .size = {4, 2, 3, 2}});
  ck_assert(graph->nodes == 48 && graph_cable_count(graph) == 48 + 4 * (6 + 3) + 4 * 3 / 2);
  int between[4][4] = {{0}};
  for (const Cable *cable = graph->cables.at + 48; cable < graph->cables.at + graph->cables.count; cable++)
    between[(cable->end[0] - 48) / 6][(cable->end[1] - 48) / 6]++;
  for (int one = 0; one < 4; one++)
    for (int other = 0; other < one; other++)
      ck_assert_int_eq(between[one][other] + between[other][one], 1);
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_test(tests, each_pair_of_groups_has_one_cable);
}
