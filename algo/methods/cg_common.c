#include "methods/cg_common.h"

#include <math.h>

EsrStatus cg_step_length(Solver *s, double *q, double *alpha)
{
  const CgState now = cg_state(s->now);
  ESR_TRY(solver_multiply(s, 0, now.p, q));
  double pq = vec_dot(s->rank, now.p, q);
  ESR_TRY(solver_sum(s, ESR_PHASE_FIRST_REDUCTION, &pq, 1));
  if (!isfinite(pq))
    return solver_break_down(s, FAULT_NOT_FINITE);
  *alpha = 0;
  if (solver_idles(s, s->now->shared.residual))
    return ESR_OK;
  if (*now.rz <= 0)
    return solver_break_down(s, FAULT_INDEFINITE_PRECONDITIONER);
  if (pq <= 0)
    return solver_break_down(s, FAULT_INDEFINITE);
  *alpha = *now.rz / pq;
  return ESR_OK;
}

EsrStatus cg_true_residual(Solver *s, Scope scope, bool *has)
{
  const CgState now = cg_state(s->now);
  ESR_TRY(matrix_multiply(s->A, scope, now.x, s->scratch[0]));
  *has = scope == SCOPE_ALL || rank_is_lost(s->rank);
  if (*has)
    vec_waxpy(s->rank, now.r, -1, s->scratch[0], s->b);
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
