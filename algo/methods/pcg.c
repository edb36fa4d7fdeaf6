/* Preconditioned conjugate gradients and their exact state reconstruction: the paper's Algorithms 1 and 2. */
#include "methods/cg_common.h"
#include "methods/inner_solve.h"

static EsrStatus start(Solver *s)
{
  const CgState now = cg_state(s->now);
  ESR_TRY(solver_residual(s, now.r));         /* r = b - A x */
  ESR_TRY(precond_apply(s->M, now.r, now.z)); /* z = M^-1 r  */
  vec_copy(s->rank, now.p, now.z);            /* p = z       */
  *now.beta = 0;
  *now.rz = vec_dot(s->rank, now.r, now.z);
  return solver_take_norms(s, now.r, now.rz);
}

static EsrStatus iterate(Solver *s)
{
  const Rank *rank = s->rank;
  const CgState now = cg_state(s->now), next = cg_state(s->other);
  double *Ap = s->scratch[0];
  CgStep step = {0};
  CgSums sums = {0};

  ESR_TRY(cg_step_length(s, now.r, Ap, &step)); /* alpha = r'z / p'Ap */
  if (rank->fault.kind != FAULT_NONE)
    return ESR_OK;
  vec_waxpy(rank, next.x, step.alpha, now.p, now.x);                /* x+ = x + alpha p   */
  sums.rr = vec_waxpy_square(rank, next.r, -step.alpha, Ap, now.r); /* r+ = r - alpha Ap  */
  ESR_TRY(precond_apply(s->M, next.r, next.z));                     /* z+ = M^-1 r+       */
  sums.rz = vec_dot(rank, next.r, next.z);
  sums.zq = cg_is_flexible(s) ? vec_dot(rank, next.z, Ap) : 0;
  return cg_advance(s, step, sums); /* p+ = z+ + (r+'z+ / r'z) p */
}

static EsrStatus rebuild(Solver *s, double *const *exchanged)
{
  const CgState now = cg_state(s->now);
  if (rank_is_lost(s->rank))
    cg_rebuild_directions(s, exchanged);        /* z_f = p_f - beta p'_f           */
  ESR_TRY(precond_recover(s->M, now.z, now.r)); /* P_ff r_f = z_f - P_fs r_s       */
  return solver_rebuild_x(s, now.r);            /* A_ff x_f = b_f - r_f - A_fs x_s */
}

static EsrStatus complete(Solver *s, Scope scope)
{
  return cg_true_residual(s, scope, &(bool){false});
}

const Method method_pcg = {.name = "pcg",
                           .needs_symmetry = true,
                           .preconditioning = PRECONDITIONING_ANY,
                           .vectors = CG_VECTORS,
                           .essential = CG_Z,
                           .exchanges = 1,
                           .depth = 2,
                           .start = start,
                           .iterate = iterate,
                           .rebuild = rebuild,
                           .exchanged = cg_exchanged,
                           .complete = complete};
