/* A rebuilt state is the one that was lost. */
#include "support.h"

#include <unistd.h>

#define EIGHT_NODES "platform.down=2,12\nplatform.up=1,2\njob.nodes=8\n"

static const char *const phases[] = {"before-exchange", "inside-exchange", "after-exchange", "first-reduction",
                                     "second-reduction"};
static const char *const steps[] = {"reload", "gather", "rebuild", "inner-solve", "restore"};

START_TEST(every_set_in_every_phase)
{
  static const char *const matrices[] = {"poisson2d:5x24", "circuit:150"}, *const placements[] = {"ring", "sparsity",
                                                                                                  "topology"};
  const int phi = 1 + _i % 3;
  for (unsigned set = 1; set < 256; set++) {
    g_autoptr(GString) nodes = g_string_new("");
    for (int node = 0; node < 8; node++)
      if (set >> node & 1)
        g_string_append_printf(nodes, "%s%d", nodes->len ? "," : "", node);
    for (int phase = 0; phase < 5 && __builtin_popcount(set) <= phi; phase++) {
      g_autoptr(Trial) trial =
          trial_create(NULL,
                       EIGHT_NODES "problem.matrix=%s\nresilience.copies=%d\nresilience.placement=%s\n"
                                   "solver.max-iterations=7\nfailure.iteration=5\nfailure.phase=%s\nfailure.nodes=%s",
                       matrices[_i / 3 % 2], phi, placements[_i / 6], phases[phase], nodes->str);
      trial_run(trial);
      ck_assert_int_eq(trial->rebuilds, __builtin_popcount(set));
      ck_assert_msg(trial->rebuild_error < 1e-10, "nodes %s, %s: %g", nodes->str, phases[phase], trial->rebuild_error);
      ck_assert_int_eq(trial->solution->facts.result.iterations, 7);
    }
  }
}
END_TEST

START_TEST(every_solver_with_overlapping_failures)
{
  static const char *const solvers[][2] = {{"pcg", "none"},
                                           {"pcg", "jacobi"},
                                           {"pcg", "block-jacobi"},
                                           {"pcg", "block-ic0"},
                                           {"pcg", "fsai"},
                                           {"pcg", "inverse-matrix"},
                                           {"pcg", "matrix"},
                                           {"spcg", "jacobi"},
                                           {"spcg", "block-jacobi"},
                                           {"spcg", "block-ic0"},
                                           {"bicgstab", "fsai"},
                                           {"bicgstab", "block-jacobi"},
                                           {"bicgstab", "matrix"},
                                           {"jacobi", "none"},
                                           {"gauss-seidel", "none"},
                                           {"sor", "none"},
                                           {"ssor", "none"},
                                           {"pipelined-pcg", "none"},
                                           {"pipelined-pcg", "block-jacobi"},
                                           {"pipelined-pcg", "fsai"},
                                           {"pipelined-pcg", "matrix"}};
  static const char *const strategies[] = {"esr", "esrp", "checkpoint"};
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autofree char *given = random_matrix(random, 144, 30, true, 2);
  const bool unsymmetric = g_str_equal(solvers[_i][0], "bicgstab") && !g_str_equal(solvers[_i][1], "fsai");
  for (int k = 0; k < 3 * 5 * 5; k++) {
    g_autoptr(Trial) trial = trial_create(
        NULL,
        EIGHT_NODES "problem.matrix=%s:12\nsolver.method=%s\nsolver.preconditioner=%s\nsolver.preconditioner-file=%s\n"
                    "solver.max-iterations=7\nresilience.strategy=%s\nresilience.interval=2\nfailure.a.iteration="
                    "4\nfailure.a.phase=%s\n"
                    "failure.a.nodes=3-4\nfailure.b.during=a\nfailure.b.step=%s\nfailure.b.nodes=5,8",
        unsymmetric ? "convection2d" : "fem2d", solvers[_i][0], solvers[_i][1], given, strategies[k % 3],
        phases[k / 3 % 5], steps[k / 15]);
    trial_run(trial);
    ck_assert_int_eq(g_array_index(trial->injector->recoveries, RecoveryLog, 0).attempts, 2);
    ck_assert_int_eq(trial->rebuilds, 3);
    ck_assert_msg(trial->rebuild_error < 1e-9, "case %d: %g", k, trial->rebuild_error);
  }
  unlink(given);
}
END_TEST

/* A loss in each phase, a second in each step of its recovery, and a third that needs the copies which that has made.
 */
START_TEST(x_and_p_come_back_to_the_bit)
{
  static const char *const solvers[] = {"pcg\nsolver.preconditioner=block-ic0", "spcg",
                                        "pcg\nsolver.preconditioner=fsai"};
  static const char *const protections[] = {
      "esr\nresilience.reconstruction=accumulate", "esrp\nresilience.reconstruction=accumulate",
      "checkpoint\nresilience.stored=lean", "checkpoint\nresilience.stored=lean\nresilience.checkpoint=storage"};
  g_autoptr(GString) x0 = g_string_new("");
  for (int i = 0; i < 24 * 24; i++)
    g_string_append_printf(x0, "%d.5\n", i % 7);
  g_autofree char *guess = NULL;
  close(g_file_open_tmp("esrsim-XXXXXX.txt", &guess, NULL));
  g_file_set_contents(guess, x0->str, -1, NULL);
  for (int k = 0; k < 2 * 5 * 5; k++) {
    g_autoptr(Trial) trial = trial_create(
        NULL,
        EIGHT_NODES "problem.matrix=poisson2d:24\nproblem.partition=boxes\nsolver.method=%s\nresilience.strategy=%s\n"
                    "solver.initial-guess=%s\nresilience.interval=2\nfailure.a.iteration=4\nfailure.a.phase=%s\n"
                    "failure.a.nodes=3-4\nfailure.b.during=a\nfailure.b.step=%s\nfailure.b.nodes=5,8\n"
                    "failure.c.iteration=%d\nfailure.c.phase=inside-exchange\nfailure.c.nodes=1-2",
        solvers[_i / 4], protections[_i % 4], k % 2 ? guess : "", phases[k / 2 % 5], steps[k / 10], 5 + k % 3);
    trial_run(trial);
    ck_assert_int_eq(trial->rebuilds, 5);
    ck_assert_int_eq(trial->changed_entries, 0);
    ck_assert_msg(trial->rebuild_error < 1e-8, "case %d: %g", k, trial->rebuild_error);
    ck_assert_int_eq(g_array_index(trial->injector->recoveries, RecoveryLog, 1).inner_iterations, 0);
    ck_assert_int_eq(trial->solution->facts.result.outcome, OUTCOME_CONVERGED);
  }
  unlink(guess);
}
END_TEST

START_TEST(a_failure_before_the_exchange_ends_steps_back)
{
  g_autoptr(Trial) trial = trial_create(
      NULL, EIGHT_NODES "problem.matrix=poisson2d:16\nfailure.iteration=5\nfailure.phase=%s\nfailure.nodes=3",
      phases[_i]);
  trial_run(trial);
  ck_assert_int_eq(g_array_index(trial->injector->recoveries, RecoveryLog, 0).resumed_at, _i < 2 ? 4 : 5);
  ck_assert_int_eq(trial->solution->facts.result.outcome, OUTCOME_CONVERGED);
}
END_TEST

/* Node 2 holds the only copy of some rows of node 1, so this works only if the recovery gives them back to it. */
START_TEST(redundancy_is_whole_after_a_recovery)
{
  g_autoptr(Trial) trial = trial_create(
      NULL, EIGHT_NODES "problem.matrix=poisson2d:4x32\nresilience.copies=1\nfailure.a.iteration=5\n"
                        "failure.a.nodes=2\nfailure.b.iteration=6\nfailure.b.phase=before-exchange\nfailure.b.nodes=1");
  trial_run(trial);
  ck_assert_int_eq(trial->rebuilds, 2);
  ck_assert_double_lt(trial->rebuild_error, 1e-10);
}
END_TEST

START_TEST(a_sloppy_inner_solve_gives_no_wrong_answer)
{
  g_autoptr(Trial) trial =
      trial_create(NULL, EIGHT_NODES "problem.matrix=poisson2d:24\nresilience.inner-tolerance=1e-2\n"
                                     "failure.iteration=9\nfailure.nodes=2-4");
  trial_run(trial);
  ck_assert_double_gt(trial->rebuild_error, 1e-5);
  ck_assert_int_eq(trial->solution->facts.result.outcome, OUTCOME_CONVERGED);
  ck_assert_double_lt(trial->solution->facts.accuracy.true_residual, 2e-8);
}
END_TEST

/* Restarts are part of the state: a loss before, in or after one changes nothing about them. */
START_TEST(a_restart_after_a_breakdown_is_survived)
{
  static const char *const strategies[] = {"esr", "esrp", "checkpoint", "interpolate"};
  g_autofree char *rhs = NULL;
  close(g_file_open_tmp("esrsim-XXXXXX.mtx", &rhs, NULL));
  g_file_set_contents(rhs, "%%MatrixMarket matrix coordinate real general\n128 1 1\n54 1 1\n", -1,
                      NULL); /* inside a block */
  for (int k = 0; k < 4 * 5; k++) {
    g_autoptr(Trial) trial = trial_create(
        NULL,
        EIGHT_NODES "problem.matrix=convection2d:4x32\nproblem.rhs=%s\nsolver.method=bicgstab\nresilience.strategy=%s\n"
                    "resilience.interval=1\nfailure.iteration=%d\nfailure.phase=%s\nfailure.nodes=0,3",
        rhs, strategies[_i], k / 5, phases[k % 5]);
    trial_run(trial);
    ck_assert_int_eq(trial->solution->facts.result.outcome, OUTCOME_CONVERGED);
    ck_assert_double_lt(trial->rebuild_error, 1e-9);
    if (_i < 3)
      ck_assert_int_ge(trial->solution->facts.result.restarts, 1);
  }
  unlink(rhs);
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_loop_test(tests, every_set_in_every_phase, 0, 18);
  tcase_add_loop_test(tests, every_solver_with_overlapping_failures, 0, 21);
  tcase_add_loop_test(tests, a_failure_before_the_exchange_ends_steps_back, 0, 5);
  tcase_add_loop_test(tests, a_restart_after_a_breakdown_is_survived, 0, 4);
  tcase_add_loop_test(tests, x_and_p_come_back_to_the_bit, 0, 3 * 4);
  tcase_add_test(tests, redundancy_is_whole_after_a_recovery);
  tcase_add_test(tests, a_sloppy_inner_solve_gives_no_wrong_answer);
}
