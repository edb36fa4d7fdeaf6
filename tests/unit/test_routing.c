/* Routes on damaged trees. command/test_platforms.py compares whole ones with SimGrid's. */
#include "support.h"

static void check_route(const Tree *tree, Damage damage, int32_t from, int32_t to, const GArray *hops)
{
  int32_t at = from;
  for (guint k = 0; k < hops->len; k++) {
    const int32_t hop = g_array_index(hops, int32_t, k);
    const Cable cable = tree_cable(tree, hop / 2);
    ck_assert(at == (hop % 2 ? cable.upper : cable.lower) && (k == 0 || tree_level(tree, at) > 0));
    at = hop % 2 ? cable.lower : cable.upper;
    ck_assert(!damage.cable_down[hop / 2] && !damage.vertex_down[at]);
  }
  ck_assert_int_eq(at, to);
}

START_TEST(the_largest_part_is_connected_over_live_links)
{
  g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
  Tree tree = {.levels = g_rand_int_range(random, 1, 5)};
  for (int l = 0; l < tree.levels; l++) {
    tree.down[l] = g_rand_int_range(random, 1, 4);
    tree.up[l] = g_rand_int_range(random, 1, l == 0 ? 3 : 4);
    tree.cables[l] = g_rand_int_range(random, 1, 3);
  }
  ck_assert(tree_finish(&tree, NULL));
  g_autofree bool *vertex_down = g_new0(bool, (size_t)tree_vertex_count(&tree));
  g_autofree bool *cable_down = g_new0(bool, (size_t)tree_cable_count(&tree));
  g_autofree bool *reachable = g_new0(bool, (size_t)tree_width(&tree, 0));
  g_autoptr(GArray) hops = g_array_new(FALSE, FALSE, sizeof(int32_t));
  const Damage damage = {vertex_down, cable_down};
  for (int32_t v = 0; v < tree_vertex_count(&tree); v++)
    vertex_down[v] = g_rand_double(random) < 0.1;
  for (int32_t c = 0; c < tree_cable_count(&tree); c++)
    cable_down[c] = g_rand_double(random) < 0.25;
  tree_largest_part(&tree, damage, reachable);
  for (int32_t from = 0; from < tree_width(&tree, 0); from++) {
    for (int32_t to = 0; reachable[from] && to < tree_width(&tree, 0); to++) {
      const bool routed = tree_route(&tree, damage, from, to, hops);
      ck_assert(routed == reachable[to] || (routed && tree.up[0] > 1)); /* a second rail may reach another part */
      if (routed)
        check_route(&tree, damage, from, to, hops);
    }
  }
}
END_TEST

START_TEST(a_dead_spine_leaves_its_share_to_all_others)
{
  Tree tree = {.levels = 2, .down = {12, 2}, .up = {1, 4}, .cables = {1, 1}};
  ck_assert(tree_finish(&tree, NULL));
  bool vertex_down[30] = {[26] = true}, cable_down[32] = {false};
  int load[4] = {0};
  g_autoptr(GArray) hops = g_array_new(FALSE, FALSE, sizeof(int32_t));
  for (int32_t to = 12; to < 24; to++) {
    ck_assert(tree_route(&tree, (Damage){vertex_down, cable_down}, 0, to, hops));
    load[tree_cable(&tree, g_array_index(hops, int32_t, 1) / 2).upper - 26]++;
  }
  ck_assert(load[0] == 0 && load[1] == 4 && load[2] == 4 && load[3] == 4);
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_loop_test(tests, the_largest_part_is_connected_over_live_links, 0, 100);
  tcase_add_test(tests, a_dead_spine_leaves_its_share_to_all_others);
}
