/* BiCGSTAB, preconditioned from the right. An iteration exchanges y = M^-1 p and z = M^-1 s, and these two give back
 * the state from which it began. */
#include "linalg/vector.h"
#include "methods/inner_solve.h"
#include "methods/method_common.h"

#include <float.h>
#include <math.h>

enum { R = 1, P, S, Y, Z, VECTORS };
enum { RHO, ALPHA, SCRAMBLE };
enum { MOST_RESTARTS = 100 };

static double scrambled(int32_t row, double scramble)
{
  const uint64_t mixed = ((uint64_t)row + 1 + ((uint64_t)(scramble - 1) << 32)) * 0x9E3779B97F4A7C15U;
  return ldexp((double)((mixed ^ mixed >> 31) * 0xBF58476D1CE4E5B9U >> 44) + 0.5, -19) - 1;
}

/* The shadow residual must be static. From x = 0 it is the textbook's r0 = b. Later r is almost orthogonal to b, and in
 * inner solves b lives on a few rows: then it is a scramble of the row numbers, and another for each restart. */
static const double *shadow(Solver *solver)
{
  const double scramble = solver->now->shared.scalar[SCRAMBLE];
  if (scramble == 0)
    return solver->b;
  const Rank *rank = solver->rank;
  double *r0 = solver->scratch[2];
  for (int32_t i = 0; i < rank->rows && solver->scratch_tag != scramble; i++)
    r0[i] = scrambled(rank->first_row + i, scramble);
  solver->scratch_tag = scramble;
  return r0;
}

/* Whether r0'r is nothing against the vectors' sizes. */
static bool vanishes(const Solver *solver, double product, double residual)
{
  const Replicated *shared = &solver->now->shared;
  return fabs(product) <= DBL_EPSILON * DBL_EPSILON * residual * (shared->scalar[SCRAMBLE] == 0 ? shared->b_norm : 1);
}

static EsrStatus start(Solver *solver)
{
  const Replicated *shared = &solver->now->shared;
  double *const *now = solver->now->vector, *scalar = solver->now->shared.scalar;
  scalar[SCRAMBLE] =
      shared->restarts + (!solver->outer || solver->guess || (shared->iteration > 0 && shared->restarts == 0));
  ESR_TRY(solver_residual(solver, now[R])); /* r = b - A x */
  vec_copy(solver->rank, now[P], now[R]);   /* p = r       */
  scalar[RHO] = vec_dot(solver->rank, shadow(solver), now[R]);
  return solver_take_norms(solver, now[R], &scalar[RHO]);
}

static EsrStatus iterate(Solver *solver)
{
  const Rank *rank = solver->rank;
  double *const *now = solver->now->vector, *const *next = solver->other->vector;
  double *scalar = solver->now->shared.scalar, *v = solver->scratch[0], *t = solver->scratch[1];
  const double *r0 = shadow(solver);

  ESR_TRY(precond_apply(solver->M, now[P], now[Y])); /* y = M^-1 p */
  ESR_TRY(solver_multiply(solver, 0, now[Y], v));    /* v = A y    */
  double r0v = vec_dot(rank, r0, v);
  ESR_TRY(solver_sum(solver, ESR_PHASE_FIRST_REDUCTION, &r0v, 1));
  /* After a breakdown, the rest of the iteration is a step of minimal residual. So every iteration has both exchanges.
   */
  const double residual = solver->now->shared.residual;
  const bool idle = solver_idles(solver, residual),
             broken = idle || vanishes(solver, scalar[RHO], residual) || !isfinite(scalar[RHO] / r0v);
  const double alpha = scalar[ALPHA] = broken ? 0 : scalar[RHO] / r0v; /* alpha = r0'r / r0'v */
  vec_waxpy(rank, now[S], -alpha, v, now[R]);                          /* s = r - alpha v     */
  ESR_TRY(precond_apply(solver->M, now[S], now[Z]));                   /* z = M^-1 s          */
  ESR_TRY(solver_multiply(solver, 1, now[Z], t));                      /* t = A z             */
  double ts[] = {vec_dot(rank, t, now[S]), vec_dot(rank, t, t)};
  ESR_TRY(solver_sum(solver, ESR_PHASE_SECOND_REDUCTION, ts, 2));
  const double omega = ts[1] > 0 && !idle ? ts[0] / ts[1] : 0; /* omega = t's / t't */

  vec_waxpy(rank, next[STATE_X], alpha, now[Y], now[STATE_X]);
  vec_waxpy(rank, next[STATE_X], omega, now[Z], next[STATE_X]);         /* x+ = x + alpha y + omega z */
  const double rr = vec_waxpy_square(rank, next[R], -omega, t, now[S]); /* r+ = s - omega t           */
  double sums[] = {vec_dot(rank, r0, next[R]), rr};
  ESR_TRY(solver_sum(solver, ESR_PHASE_OTHER, sums, 2));
  const bool ended = broken || omega == 0 || vanishes(solver, sums[0], sqrt(sums[1]));
  const double beta = !ended ? sums[0] / scalar[RHO] * (alpha / omega) : 0;
  vec_waxpy(rank, next[P], -omega, v, now[P]);
  vec_waxpy(rank, next[P], beta, next[P], next[R]); /* p+ = r+ + beta (p - omega v) */
  solver->other->shared.scalar[RHO] = sums[0];
  solver->other->shared.scalar[SCRAMBLE] = scalar[SCRAMBLE];
  solver_advance(solver, sums[1]);
  if (!ended || solver_done(solver) || solver_idles(solver, sqrt(sums[1])))
    return ESR_OK;
  if (solver->now->shared.restarts >= MOST_RESTARTS)
    return solver_break_down(solver, FAULT_LANCZOS);
  solver->now->shared.restarts++;
  return start(solver);
}

static EsrStatus rebuild(Solver *solver, double *const *exchanged)
{
  const Rank *rank = solver->rank;
  double *const *now = solver->now->vector, *v = solver->scratch[1];
  if (rank_is_lost(rank)) {
    vec_copy(rank, now[Y], exchanged[0]);
    vec_copy(rank, now[Z], exchanged[1]);
  }
  ESR_TRY(precond_recover(solver->M, now[Y], now[P]));           /* p_f = (M y)_f */
  ESR_TRY(precond_recover(solver->M, now[Z], now[S]));           /* s_f = (M z)_f */
  ESR_TRY(matrix_multiply(solver->A, SCOPE_TO_LOST, now[Y], v)); /* v_f = (A y)_f */
  if (rank_is_lost(rank))
    vec_waxpy(rank, now[R], solver->now->shared.scalar[ALPHA], v, now[S]); /* r_f = s_f + alpha v_f */
  return solver_rebuild_x(solver, now[R]);
}

static const double *exchanged(Solver *solver, int k, double *spare)
{
  (void)spare;
  return solver->now->vector[k == 0 ? Y : Z];
}

const Method method_bicgstab = {.name = "bicgstab",
                                .drifts = true,
                                .preconditioning = PRECONDITIONING_ANY,
                                .vectors = VECTORS,
                                .essential = S,
                                .exchanges = 2,
                                .depth = 2,
                                .start = start,
                                .iterate = iterate,
                                .rebuild = rebuild,
                                .exchanged = exchanged};
