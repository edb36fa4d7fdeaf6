#include "methods/cg_common.h"

#include <math.h>

/* In the place of beta, which only the paper's reconstruction reads. */
static const double residual_replaced = INFINITY;

/* The usual coefficient has the smaller rounding error, so it stays unless the two differ by more than this share. */
static const double harmless = 0.01;

static double choose(double usual, double flexible)
{
  return fabs(flexible - usual) <= harmless * usual ? usual : flexible;
}

bool cg_is_flexible(const Solver *s)
{
  return s->now->shared.scalar[CG_BETA] == residual_replaced;
}

EsrStatus cg_step_length(Solver *s, const double *r, double *q, CgStep *step)
{
  const CgState now = cg_state(s->now);
  const bool flexible = cg_is_flexible(s);
  ESR_TRY(solver_multiply(s, 0, now.p, q));
  double sums[] = {vec_dot(s->rank, now.p, q), flexible ? vec_dot(s->rank, r, now.p) : *now.rz};
  ESR_TRY(solver_sum(s, ESR_PHASE_FIRST_REDUCTION, sums, 1 + flexible));
  *step = (CgStep){.pq = sums[0]};
  if (!isfinite(step->pq))
    return solver_break_down(s, FAULT_NOT_FINITE);
  if (solver_idles(s, s->now->shared.residual))
    return ESR_OK;
  if (*now.rz <= 0)
    return solver_break_down(s, FAULT_INDEFINITE_PRECONDITIONER);
  if (step->pq <= 0)
    return solver_break_down(s, FAULT_INDEFINITE);
  step->alpha = choose(*now.rz, sums[1]) / step->pq;
  return ESR_OK;
}

EsrStatus cg_advance(Solver *s, CgStep step, CgSums local)
{
  const CgState now = cg_state(s->now), next = cg_state(s->other);
  const bool flexible = cg_is_flexible(s);
  double sums[] = {local.rz, local.rr, local.zq};
  ESR_TRY(solver_sum(s, ESR_PHASE_SECOND_REDUCTION, sums, 2 + flexible));
  *next.rz = sums[0];
  *next.alpha = step.alpha;
  *next.beta = step.alpha != 0 ? *next.rz / *now.rz : 0;
  if (flexible && step.alpha != 0)
    *next.beta = choose(*next.beta, -sums[2] / step.pq);
  vec_waxpy(s->rank, next.p, *next.beta, now.p, next.z);
  solver_advance(s, sums[1]);
  return ESR_OK;
}

EsrStatus cg_true_residual(Solver *s, Scope scope, bool *has)
{
  const CgState now = cg_state(s->now);
  ESR_TRY(matrix_multiply(s->A, scope, now.x, s->scratch[0]));
  *has = scope == SCOPE_ALL || rank_is_lost(s->rank);
  if (*has)
    vec_waxpy(s->rank, now.r, -1, s->scratch[0], s->b);
  *now.beta = residual_replaced;
  return ESR_OK;
}

void cg_rebuild_directions(Solver *s, double *const *exchanged)
{
  const CgState now = cg_state(s->now);
  vec_copy(s->rank, now.p, exchanged[1]);
  vec_waxpy(s->rank, now.z, -*now.beta, exchanged[0], now.p); /* z_f = p_f - beta p'_f */
}

/* No rank keeps the previous direction, but (p - z) / beta stands in for it. */
const double *cg_exchanged(Solver *s, int k, double *spare)
{
  const CgState now = cg_state(s->now);
  if (k == 1)
    return now.p;
  vec_waxpy(s->rank, spare, -1, now.z, now.p);
  vec_scale(s->rank, spare, *now.beta != 0 ? 1 / *now.beta : 0, spare);
  return spare;
}
