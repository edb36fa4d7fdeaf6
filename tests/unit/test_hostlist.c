/* Slurm's host lists, against the expansions that its manual describes. */
#include "support.h"

#include "base/hostlist.h"

static const struct {
  const char *list, *names; /* NULL if it must be refused */
} cases[] = {{"n[1-3]", "n1 n2 n3"},
             {"n[08-11,15]", "n08 n09 n10 n11 n15"},
             {"n[9-10]", "n9 n10"},
             {"a,b c", "a b c"},
             {"r[1-2]n[1-2]-ib", "r1n1-ib r1n2-ib r2n1-ib r2n2-ib"},
             {"n[3,1],m7", "n3 n1 m7"},
             {"n[1-3", NULL},
             {"n1-3]", NULL},
             {"n[3-1]", NULL},
             {"n[]", NULL},
             {"n[a-c]", NULL}};

static char *expand(const char *list)
{
  g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  return hostlist_expand(list, names, NULL) ? g_strjoinv(" ", (GStrv)names->pdata) : NULL;
}

START_TEST(expands_or_refuses)
{
  g_autofree char *names = expand(cases[_i].list);
  ck_assert_pstr_eq(names, cases[_i].names);
}
END_TEST

START_TEST(a_compressed_list_expands_to_its_names)
{
  g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
  g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  for (int run = 0; run < 6; run++) {
    const char *stem = g_rand_boolean(random) ? "n" : "r2c", *tail = g_rand_int_range(random, 0, 4) ? "" : "-ib";
    const int first = g_rand_int_range(random, 0, 110), width = g_rand_int_range(random, 1, 4);
    for (int number = first, end = first + g_rand_int_range(random, 1, 14); number < end; number++)
      g_ptr_array_add(names, g_strdup_printf("%s%0*d%s", stem, width, number, tail));
  }
  g_autofree char *list = hostlist_compress(names);
  g_autofree char *again = expand(list);
  g_autofree char *all = g_strjoinv(" ", (GStrv)names->pdata);
  ck_assert_pstr_eq(again, all);
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_loop_test(tests, expands_or_refuses, 0, G_N_ELEMENTS(cases));
  tcase_add_loop_test(tests, a_compressed_list_expands_to_its_names, 0, 100);
}
