/* A loss at each step of a solve in turn, and then another at each step of its recovery. Scenarios can name only some
 * of those steps. */
#include "support.h"

#include <math.h>

enum { NOWHERE = -1 };

/* Loses rank 1 at the first of those visits, and rank 4 at the second. Gives how many there were. */
static Solution *solve(const Trial *trial, const int struck[2], bool inside, int *visits)
{
  g_autoptr(LocalJob) job = local_job_create(trial->problem, &trial->scenario->settings);
  g_autoptr(GPtrArray) losses = g_ptr_array_new_with_free_func(loss_free);
  g_autoptr(Lockstep) lockstep = lockstep_start(job, 1);
  *visits = 0;
  for (const int32_t *members = NULL; lockstep_members(lockstep, &members) > 0; ++*visits) {
    Loss *loss = NULL;
    if ((*visits == struck[0] || *visits == struck[1]) && job->endpoints[members[0]].call.kind <= CALL_AGREE) {
      const int32_t rank = *visits == struck[0] ? 1 : 4;
      g_ptr_array_add(losses, loss = g_new(Loss, 1));
      *loss = (Loss){.inside = inside, .moves = g_array_new(FALSE, FALSE, sizeof(Move))};
      g_array_append_val(loss->moves, ((Move){rank, rank, 0}));
    }
    lockstep_advance(lockstep, loss);
  }
  return local_job_solution(job);
}

static const char *const cases[] = {
    "solver.method=s-step-pcg\nsolver.steps=3",
    "solver.method=s-step-pcg\nsolver.overlap=on\nsolver.preconditioner=fsai",
    "solver.method=s-step-pcg\nresilience.strategy=checkpoint\nresilience.stored=lean",
    "resilience.replacement=rebalance",
    "resilience.replacement=rebalance\nsolver.method=s-step-pcg\nsolver.steps=3",
    "resilience.replacement=rebalance\nresilience.strategy=checkpoint\nresilience.checkpoint=storage",
};

START_TEST(the_iterates_stay_the_same)
{
  g_autoptr(Trial) trial = trial_create(NULL,
                                        "job.nodes=6\nresilience.copies=2\nproblem.matrix=poisson2d:16\nsolver."
                                        "iterations=14\nsolver.preconditioner=jacobi\nresilience.interval=5\n%s",
                                        cases[_i]);
  int undisturbed = 0, once = 0, twice = 0;
  g_autoptr(Solution) expected = solve(trial, (int[]){NOWHERE, NOWHERE}, false, &undisturbed);
  const double *wanted = g_bytes_get_data(expected->x, NULL);
  for (int first = 0; first < 2 * undisturbed; first++) {
    solution_free(solve(trial, (int[]){first / 2, NOWHERE}, first % 2, &once));
    for (int second = first / 2; second <= first / 2 + once - undisturbed; second++) {
      g_autoptr(Solution) solution = solve(trial, (int[]){first / 2, second}, first % 2, &twice);
      const double *x = g_bytes_get_data(solution->x, NULL);
      ck_assert_msg(solution->facts.result.outcome == OUTCOME_COMPLETED, "%d and %d", first, second);
      double error = 0;
      for (int32_t i = 0; i < trial->problem->A->rows; i++)
        error += fabs(x[i] - wanted[i]);
      ck_assert_msg(error < 1e-9, "%g after %d and %d", error, first, second);
    }
  }
  ck_assert(expected->facts.accuracy.true_residual > 1e-7); /* so that a restart would have shown */
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_loop_test(tests, the_iterates_stay_the_same, 0, G_N_ELEMENTS(cases));
}
