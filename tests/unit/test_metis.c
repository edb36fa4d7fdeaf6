/* METIS draws from rand(), and so may the other threads of a process, such as an MPI library's. */
#include "support.h"

#include <stdlib.h>

static gpointer draw_until_told(gpointer done)
{
  while (!g_atomic_int_get((const int *)done))
    srand((unsigned)rand()); // NOLINT(cert-msc30-c,cert-msc50-cpp)
  return NULL;
}

START_TEST(the_partition_is_the_same_whatever_else_draws)
{
  static const char job[] = "problem.matrix=circuit:20000\nproblem.partition=metis";
  int done = 0;
  g_autoptr(Trial) quiet = trial_create(NULL, job);
  GThread *thread = g_thread_new("draws", draw_until_told, &done);
  g_autoptr(Trial) disturbed = trial_create(NULL, job);
  g_atomic_int_set(&done, 1);
  g_thread_join(thread);
  ck_assert_mem_eq(quiet->problem->order, disturbed->problem->order, 20000 * sizeof(int32_t));
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_test(tests, the_partition_is_the_same_whatever_else_draws);
}
