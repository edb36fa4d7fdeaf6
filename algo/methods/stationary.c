/* Jacobi, Gauss-Seidel, SOR and SSOR, as x+ = x + B^-1 (b - A x). B comes from the rank's diagonal block D + L + U
 * alone, which is to sweep within a rank and use the previous iterate across ranks. The state is x, and x is what an
 * iteration exchanges. */
#include "linalg/vector.h"
#include "methods/method_common.h"

#include <math.h>

typedef enum { SWEEP_NONE, SWEEP_FORWARD, SWEEP_BACKWARD } Sweep;

/* Jacobi's division counts only as a pass over r. */
static void charge_sweep(const Rank *rank, Sweep direction, double triangle)
{
  const double rows = (double)rank->size, entries = direction == SWEEP_NONE ? 0 : triangle + rows;
  rank_charge_work(rank, (EsrWork){.flops = 2 * entries,
                                   .memory_bytes = entries * ENTRY_BYTES + 2 * rows * sizeof(double),
                                   .indexed = direction == SWEEP_NONE ? 0 : triangle,
                                   .rows = 2 * rows});
}

/* Solves (D / omega + T) d = r in place, where T is nothing, L or U. A backward sweep first multiplies r by
 * (2 / omega - 1) D, which makes it the second half of SSOR. */
static void sweep(const Solver *s, Sweep direction, double omega, double *r)
{
  const Csr *a = &s->A->block;
  double used = 0;
  for (int32_t step = 0; step < a->rows; step++) {
    const int32_t i = direction == SWEEP_BACKWARD ? a->rows - 1 - step : step, diagonal = csr_find_diagonal(a, i);
    if (diagonal < 0) {
      r[i] = NAN;
      continue;
    }
    const int32_t first = direction == SWEEP_FORWARD ? a->start[i] : diagonal + 1;
    const int32_t end = direction == SWEEP_BACKWARD ? a->start[i + 1] : diagonal;
    double sum = direction == SWEEP_BACKWARD ? (2 / omega - 1) * a->value[diagonal] * r[i] : r[i];
    for (int32_t k = first; k < end; k++)
      sum -= a->value[k] * r[a->column[k]];
    used += end - first;
    r[i] = omega * sum / a->value[diagonal];
  }
  if (s->A->cost)
    used = direction == SWEEP_FORWARD ? s->A->cost->counts.lower : s->A->cost->counts.upper;
  charge_sweep(s->rank, direction, used);
}

static EsrStatus start(Solver *s)
{
  double unused = 0;
  ESR_TRY(solver_residual(s, s->scratch[0]));
  return solver_take_norms(s, s->scratch[0], &unused);
}

static EsrStatus relax(Solver *s, Sweep direction, double omega)
{
  const double *x = s->now->vector[STATE_X];
  double *r = s->scratch[0];
  ESR_TRY(solver_multiply(s, 0, x, r));
  double rr = vec_waxpy_square(s->rank, r, -1, r, s->b); /* r = b - A x */
  ESR_TRY(solver_sum(s, ESR_PHASE_FIRST_REDUCTION, &rr, 1));
  if (solver_meets_tolerance(s, sqrt(rr))) {
    s->now->shared.residual = sqrt(rr);
    return ESR_OK;
  }
  sweep(s, direction == SWEEP_NONE ? SWEEP_NONE : SWEEP_FORWARD, omega, r);
  if (direction == SWEEP_BACKWARD)
    sweep(s, SWEEP_BACKWARD, omega, r);
  vec_waxpy(s->rank, s->other->vector[STATE_X], 1, r, x); /* x+ = x + B^-1 r */
  solver_advance(s, rr);                                  /* the norm for x+ comes with the next product */
  return ESR_OK;
}

static EsrStatus jacobi(Solver *s)
{
  return relax(s, SWEEP_NONE, 1);
}

static EsrStatus gauss_seidel(Solver *s)
{
  return relax(s, SWEEP_FORWARD, 1);
}

static EsrStatus sor(Solver *s)
{
  return relax(s, SWEEP_FORWARD, s->rank->settings->omega);
}

static EsrStatus ssor(Solver *s)
{
  return relax(s, SWEEP_BACKWARD, s->rank->settings->omega);
}

static EsrStatus rebuild(Solver *s, double *const *exchanged)
{
  if (rank_is_lost(s->rank))
    vec_copy(s->rank, s->now->vector[STATE_X], exchanged[0]);
  return ESR_OK;
}

static const double *exchanged(Solver *s, int k, double *spare)
{
  (void)k;
  (void)spare;
  return s->now->vector[STATE_X];
}

#define STATIONARY(label, step, takes_omega)                                                                  \
  {                                                                                                           \
    .name = (label), .divides_by_diagonal = true, .relaxes = (takes_omega), .vectors = 1, .essential = 1,     \
    .exchanges = 1, .depth = 1, .start = start, .iterate = (step), .rebuild = rebuild, .exchanged = exchanged \
  }

const Method method_jacobi = STATIONARY("jacobi", jacobi, false);
const Method method_gauss_seidel = STATIONARY("gauss-seidel", gauss_seidel, false);
const Method method_sor = STATIONARY("sor", sor, true);
const Method method_ssor = STATIONARY("ssor", ssor, true);
