/* The strategies that keep nothing: give up, begin again from x0, or begin again from an interpolated x (Langou,
 * Chen, Bosilca and Dongarra, SIAM J. Sci. Comput. 30, 2007). */
#include "resilience/strategy.h"

#include "methods/inner_solve.h"

const Strategy strategy_none = {.name = "none", .stores = STORES_NOTHING, .resumes = RESUMES_NEVER};

const Strategy strategy_restart = {
    .name = "restart", .stores = STORES_NOTHING, .resumes = RESUMES_AT_START, .recover = recovery_restart};

static EsrStatus interpolate(Recovery *recovery)
{
  const Protection *protection = recovery->protection;
  Solver *s = protection->solver;
  /* The survivors' lowest iteration, and their restarts. */
  double agreed[] = {-(double)(protection->blank ? INT32_MAX : s->now->shared.iteration), s->now->shared.restarts};
  ESR_TRY(rank_reduce(s->rank, ESR_MAX, agreed, 2));
  const int32_t iteration = (int32_t)-agreed[0];
  if (iteration == 0 || iteration == INT32_MAX)
    return recovery_restart(recovery);
  if (!protection->blank)
    solver_step_back(s, iteration);
  s->now->shared.iteration = iteration;
  s->now->shared.restarts = (int32_t)agreed[1];
  rank_mark(s->rank, ESR_PHASE_REBUILD, 0);
  return solver_rebuild_x(s, NULL); /* A_ff x_f = b_f - A_fs x_s */
}

const Strategy strategy_interpolate = {.name = "interpolate",
                                       .stores = STORES_NOTHING,
                                       .resumes = RESUMES_FROM_X,
                                       .needs_inner_solves = true,
                                       .recover = interpolate};
