/* Ghysels and Vanroose's pipelined PCG (Parallel Computing 40, 2014), whose one sum runs beside the preconditioner and
 * the product, and its exact reconstruction after Levonyak, Pacher and Gansterer (arXiv:1912.09230).
 *
 * It updates two chains of vectors, each link of which is A or M^-1 times the one before:
 *   x, r = b - A x, u = M^-1 r, w = A u, m = M^-1 w
 *   p, s = A p,     q = M^-1 s, z = A q
 * The second is the step that led to the first. docs/methods.md has the derivation. */
#include "linalg/vector.h"
#include "methods/inner_solve.h"
#include "methods/method_common.h"

#include <float.h>
#include <math.h>

enum { X = STATE_X, R, U, W, P, S, Q, Z, M, M_BEFORE, VECTORS };
enum { GAMMA, ALPHA }; /* of the step that led here; alpha is 0 at a start */

static EsrStatus start(Solver *s)
{
  double *const *now = s->now->vector;
  ESR_TRY(solver_residual(s, now[R]));
  ESR_TRY(precond_apply(s->M, now[R], now[U]));
  ESR_TRY(matrix_multiply(s->A, s->scope, now[U], now[W]));
  for (int v = P; v < VECTORS; v++)
    vec_zero(s->rank, now[v]);
  s->now->shared.scalar[GAMMA] = s->now->shared.scalar[ALPHA] = 0;
  return solver_take_norms(s, now[R], &(double){0});
}

static void step(Solver *s, const double *n, double alpha, double beta)
{
  const Rank *rank = s->rank;
  double *const *now = s->now->vector, *const *next = s->other->vector;
  vec_waxpy(rank, next[P], beta, now[P], now[U]);    /* p+ = u + beta p   */
  vec_waxpy(rank, next[X], alpha, next[P], now[X]);  /* x+ = x + alpha p+ */
  vec_waxpy(rank, next[S], beta, now[S], now[W]);    /* s+ = w + beta s   */
  vec_waxpy(rank, next[R], -alpha, next[S], now[R]); /* r+ = r - alpha s+ */
  vec_waxpy(rank, next[Q], beta, now[Q], now[M]);    /* q+ = m + beta q   */
  vec_waxpy(rank, next[U], -alpha, next[Q], now[U]); /* u+ = u - alpha q+ */
  vec_waxpy(rank, next[Z], beta, now[Z], n);         /* z+ = n + beta z   */
  vec_waxpy(rank, next[W], -alpha, next[Z], now[W]); /* w+ = w - alpha z+ */
}

/* An iteration learns only the residual that it began with. The last one, and one before a restart, leave x as it is:
 * their exchange is spent, so they count. */
static EsrStatus stand_still(Solver *s, double rr)
{
  vec_copy(s->rank, s->other->vector[X], s->now->vector[X]);
  solver_advance(s, rr);
  if (solver_done(s))
    return ESR_OK;
  s->now->shared.restarts++;
  solver_mark(s, ESR_PHASE_OTHER);
  return start(s);
}

static EsrStatus iterate(Solver *s)
{
  const Rank *rank = s->rank;
  double *const *now = s->now->vector, *n = s->scratch[0];
  const double *before = s->now->shared.scalar;

  double sums[] = {vec_dot(rank, now[R], now[U]), vec_dot(rank, now[W], now[U]), vec_dot(rank, now[R], now[R])};
  ESR_TRY(rank->runtime->sum_start(rank->self, sums, 3));
  ESR_TRY(precond_apply(s->M, now[W], now[M])); /* m = M^-1 w */
  ESR_TRY(solver_multiply(s, 0, now[M], n));    /* n = A m    */
  solver_mark(s, ESR_PHASE_FIRST_REDUCTION);
  ESR_TRY(rank->runtime->sum_finish(rank->self, sums, 3));

  const double rr = sums[2];
  const bool idle = solver_idles(s, sqrt(rr)), fresh = before[ALPHA] == 0 || before[GAMMA] == 0 || idle;
  const double gamma = sums[0], beta = fresh ? 0 : gamma / before[GAMMA];
  const double pAp = sums[1] - (fresh ? 0 : beta * gamma / before[ALPHA]);
  const bool sound = idle || (gamma > 0 && pAp > 0);
  if (!isfinite(pAp))
    return solver_break_down(s, FAULT_NOT_FINITE);
  if (!sound && fresh)
    return solver_break_down(s, gamma > 0 ? FAULT_INDEFINITE : FAULT_INDEFINITE_PRECONDITIONER);
  if (!sound || solver_meets_tolerance(s, sqrt(rr))) /* later, rounding is the likelier cause */
    return stand_still(s, rr);

  const double alpha = idle ? DBL_EPSILON : gamma / pAp; /* 0 would mean a start */
  step(s, n, alpha, beta);
  vec_copy(rank, s->other->vector[M_BEFORE], now[M]);
  s->other->shared.scalar[GAMMA] = gamma;
  s->other->shared.scalar[ALPHA] = alpha;
  solver_advance(s, rr);
  return ESR_OK;
}

/* A_ff v_f = y_f - A_fs v_s */
static EsrStatus undo_product(Solver *s, const double *y, double *v)
{
  double *rest = s->scratch[0];
  ESR_TRY(matrix_multiply(s->A, SCOPE_SURVIVORS_TO_LOST, v, rest));
  if (rank_is_lost(s->rank))
    vec_waxpy(s->rank, rest, -1, rest, y);
  return inner_solve_lost_rows(s->A, s->M, rest, v);
}

/* The last three links of a chain, backwards from M^-1 times its end. */
static EsrStatus climb(Solver *s, const double *end, double *const *chain)
{
  ESR_TRY(precond_recover(s->M, end, chain[3]));
  ESR_TRY(undo_product(s, chain[3], chain[2]));
  return precond_recover(s->M, chain[2], chain[1]);
}

static EsrStatus rebuild(Solver *s, double *const *exchanged)
{
  const Rank *rank = s->rank;
  double *const *now = s->now->vector, *d = s->scratch[1];
  const double alpha = s->now->shared.scalar[ALPHA];
  if (rank_is_lost(rank)) {
    for (int v = P; v <= Z; v++)
      vec_zero(rank, now[v]);
    vec_copy(rank, now[M_BEFORE], exchanged[0]);
    vec_copy(rank, now[M], exchanged[1]);
  }
  ESR_TRY(climb(s, now[M], &now[X])); /* w, u, r */
  ESR_TRY(solver_rebuild_x(s, now[R]));
  if (alpha == 0)
    return ESR_OK;
  vec_waxpy(rank, d, -1, now[M], now[M_BEFORE]);
  vec_scale(rank, d, 1 / alpha, d); /* M^-1 z = (m' - m) / alpha */
  ESR_TRY(climb(s, d, &now[P]));    /* z, q, s */
  return undo_product(s, now[S], now[P]);
}

static const double *exchanged(Solver *s, int k, double *spare)
{
  (void)spare;
  return s->now->vector[k == 0 ? M_BEFORE : M];
}

const Method method_pipelined_pcg = {.name = "pipelined-pcg",
                                     .needs_symmetry = true,
                                     .drifts = true,
                                     .preconditioning = PRECONDITIONING_ANY,
                                     .vectors = VECTORS,
                                     .essential = M,
                                     .exchanges = 1,
                                     .depth = 2,
                                     .lag = 1,
                                     .start = start,
                                     .iterate = iterate,
                                     .rebuild = rebuild,
                                     .exchanged = exchanged};
