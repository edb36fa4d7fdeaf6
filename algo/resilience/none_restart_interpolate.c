/* The strategies that keep nothing: give up, begin again from x0, or begin again from an interpolated x (Langou,
 * Chen, Bosilca and Dongarra, SIAM J. Sci. Comput. 30, 2007). */
#include "resilience/strategy.h"

#include "methods/inner_solve.h"

const Strategy strategy_none = {.name = "none", .stores = STORES_NOTHING, .resumes = RESUMES_NEVER};

const Strategy strategy_restart = {.name = "restart", .stores = STORES_NOTHING, .resumes = RESUMES_AT_START};

static EsrStatus roll_back(Recovery *recovery, Resumption *at)
{
  const Protection *protection = recovery->protection;
  Solver *s = protection->solver;
  /* The survivors' lowest iteration, their restarts, and what an s-step method keeps through a start. */
  double agreed[] = {-(double)(protection->blank ? INT32_MAX : s->now->shared.iteration), s->now->shared.restarts,
                     s->now->shared.scalar[STATE_LOWERED], s->now->shared.scalar[STATE_REPLACEMENTS]};
  ESR_TRY(rank_reduce(s->rank, ESR_MAX, agreed, s->block ? 4 : 2));
  *at = (Resumption){-agreed[0] < INT32_MAX ? (int32_t)-agreed[0] : 0, .count = 1};
  if (!protection->blank)
    solver_step_back(s, at->iteration);
  s->now->shared.iteration = at->iteration;
  s->now->shared.restarts = (int32_t)agreed[1];
  s->now->shared.scalar[STATE_LOWERED] = agreed[2];
  s->now->shared.scalar[STATE_REPLACEMENTS] = agreed[3];
  return ESR_OK;
}

static EsrStatus interpolate(Recovery *recovery, Resumption at)
{
  (void)at;
  Solver *s = recovery->protection->solver;
  rank_mark(s->rank, ESR_PHASE_REBUILD, 0);
  return solver_rebuild_x(s, NULL); /* A_ff x_f = b_f - A_fs x_s */
}

const Strategy strategy_interpolate = {.name = "interpolate",
                                       .stores = STORES_NOTHING,
                                       .resumes = RESUMES_FROM_X,
                                       .needs_inner_solves = true,
                                       .roll_back = roll_back,
                                       .recover = interpolate};
