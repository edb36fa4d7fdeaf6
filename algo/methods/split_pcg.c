/* Conjugate gradients with a split preconditioner M = L L'. The state holds s = L^-1 r in the place of r. */
#include "methods/cg_common.h"
#include "methods/inner_solve.h"

static EsrStatus start(Solver *s)
{
  const CgState now = cg_state(s->now);
  double *r = s->scratch[0];
  ESR_TRY(solver_residual(s, r));
  precond_split(s->M, FACTOR_SOLVE_L, r, now.r);      /* s = L^-1 (b - A x) */
  precond_split(s->M, FACTOR_SOLVE_LT, now.r, now.z); /* z = L^-T s         */
  vec_copy(s->rank, now.p, now.z);                    /* p = z              */
  *now.beta = 0;
  *now.rz = vec_dot(s->rank, now.r, now.r);
  return solver_take_norms(s, r, now.rz);
}

static EsrStatus iterate(Solver *s)
{
  const Rank *rank = s->rank;
  const CgState now = cg_state(s->now), next = cg_state(s->other);
  double *q = s->scratch[0], *r = s->scratch[1];
  CgStep step = {0};
  CgSums sums = {0};

  if (cg_is_flexible(s))
    precond_split(s->M, FACTOR_TIMES_L, now.r, r);
  ESR_TRY(cg_step_length(s, r, q, &step)); /* alpha = s's / p'Ap */
  if (rank->fault.kind != FAULT_NONE)
    return ESR_OK;
  precond_split(s->M, FACTOR_SOLVE_L, q, q);
  vec_waxpy(rank, next.x, step.alpha, now.p, now.x);    /* x+ = x + alpha p             */
  vec_waxpy(rank, next.r, -step.alpha, q, now.r);       /* s+ = s - alpha L^-1 Ap       */
  precond_split(s->M, FACTOR_SOLVE_LT, next.r, next.z); /* z+ = L^-T s+                 */
  precond_split(s->M, FACTOR_TIMES_L, next.r, r);       /* r+ = L s+, for the stop test */
  sums.rz = vec_dot(rank, next.r, next.r);
  sums.rr = vec_dot(rank, r, r);
  sums.zq = cg_is_flexible(s) ? vec_dot(rank, next.r, q) : 0;
  return cg_advance(s, step, sums); /* p+ = z+ + (s+'s+ / s's) p */
}

static EsrStatus rebuild(Solver *s, double *const *exchanged)
{
  const CgState now = cg_state(s->now);
  double *r = s->scratch[1];
  if (rank_is_lost(s->rank)) {
    cg_rebuild_directions(s, exchanged);                /* z_f = p_f - beta p'_f */
    precond_split(s->M, FACTOR_TIMES_LT, now.z, now.r); /* s_f = L_ff' z_f       */
    precond_split(s->M, FACTOR_TIMES_L, now.r, r);      /* r_f = L_ff s_f        */
  }
  return solver_rebuild_x(s, r);
}

static EsrStatus complete(Solver *s, Scope scope)
{
  const CgState now = cg_state(s->now);
  bool has_residual = false;
  ESR_TRY(cg_true_residual(s, scope, &has_residual));
  if (has_residual)
    precond_split(s->M, FACTOR_SOLVE_L, now.r, now.r);
  return ESR_OK;
}

const Method method_spcg = {.name = "spcg",
                            .needs_symmetry = true,
                            .preconditioning = PRECONDITIONING_SPLIT,
                            .vectors = CG_VECTORS,
                            .essential = CG_Z,
                            .exchanges = 1,
                            .depth = 2,
                            .start = start,
                            .iterate = iterate,
                            .rebuild = rebuild,
                            .exchanged = cg_exchanged,
                            .complete = complete};
