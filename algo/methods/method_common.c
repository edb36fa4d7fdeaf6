#include "methods/method_common.h"

#include "linalg/vector.h"

#include <float.h>
#include <math.h>

Solver *solver_create(const Method *method, Matrix *A, Precond *M, Pool *pool)
{
  Solver *s = POOL_NEW(pool, Solver, 1);
  State *states = POOL_NEW(pool, State, method_states(method));
  *s =
      (Solver){.rank = A->rank, .method = method, .A = A, .M = M, .states = states, .now = states, .other = states + 1};
  double **vectors = POOL_NEW(pool, double *, method_states(method) * method->vectors);
  for (int k = 0; k < method_states(method); k++, vectors += method->vectors)
    states[k].vector = vectors;
  for (int v = 0; v < method->vectors; v++)
    for (int k = 0; k < method_states(method); k++)
      states[k].vector[v] = vec_new(s->rank, pool);
  for (size_t v = 0; v < sizeof s->scratch / sizeof *s->scratch; v++)
    s->scratch[v] = vec_new(s->rank, pool);
  s->block = method->steps > 0 ? block_step_create(pool, method->steps) : NULL;
  return s;
}

void solver_reset(Solver *s)
{
  s->now->shared = (Replicated){0};
  if (s->guess)
    vec_copy(s->rank, s->now->vector[STATE_X], s->guess);
  else
    vec_zero(s->rank, s->now->vector[STATE_X]);
}

void solver_mark(const Solver *s, EsrPhase phase)
{
  if (s->outer)
    s->rank->runtime->mark(s->rank->self, (EsrMark){phase, s->now->shared.iteration, solver_relative_residual(s)});
  else if (s->scope == SCOPE_AMONG_LOST)
    rank_mark(s->rank, ESR_PHASE_INNER_SOLVE, s->now->shared.iteration);
}

void solver_expose_state(const Solver *s, bool rebuilt)
{
  const Rank *rank = s->rank;
  if (rank->runtime->observe)
    rank->runtime->observe(
        rank->self, (EsrState){s->now->shared.iteration, rebuilt, s->now->vector, s->method->vectors, &s->now->shared});
}

EsrStatus solver_multiply(Solver *s, int exchange, const double *x, double *y)
{
  if (exchange == 0)
    solver_mark(s, ESR_PHASE_EXCHANGE);
  if (s->product.multiply)
    return s->product.multiply(s->product.context, exchange, x, y);
  return matrix_multiply(s->A, s->scope, x, y);
}

EsrStatus solver_sum(Solver *s, EsrPhase phase, double *values, int count)
{
  solver_mark(s, phase);
  return rank_reduce(s->rank, ESR_SUM, values, count);
}

EsrStatus solver_residual(Solver *s, double *r)
{
  if (s->now->shared.iteration == 0 && !s->guess) { /* x = 0 */
    vec_copy(s->rank, r, s->b);
    return ESR_OK;
  }
  ESR_TRY(matrix_multiply(s->A, s->scope, s->now->vector[STATE_X], r));
  vec_waxpy(s->rank, r, -1, r, s->b);
  return ESR_OK;
}

void solver_set_residual(Solver *s, double rr)
{
  s->now->shared.residual = sqrt(rr);
  if (!isfinite(rr))
    rank_fail(s->rank, FAULT_NOT_FINITE, 0);
}

EsrStatus solver_take_norms(Solver *s, const double *r, double *local)
{
  double sums[] = {*local, vec_dot(s->rank, r, r), vec_dot(s->rank, s->b, s->b)};
  ESR_TRY(rank_reduce(s->rank, ESR_SUM, sums, 3));
  *local = sums[0];
  solver_set_residual(s, sums[1]);
  s->now->shared.start_residual = sqrt(sums[1]);
  s->now->shared.b_norm = sqrt(sums[2]);
  return ESR_OK;
}

/* The states form a ring. */
static void turn(Solver *s, int steps)
{
  const int count = method_states(s->method);
  s->now = &s->states[(s->now - s->states + count + steps) % count];
  s->other = &s->states[(s->now - s->states + 1) % count];
}

void solver_step_back(Solver *s, int32_t iteration)
{
  for (int steps = 1; steps < method_states(s->method) && s->now->shared.iteration > iteration; steps++)
    turn(s, -1);
}

int solver_steps(const Solver *s)
{
  return s->method->steps - (int)s->now->shared.scalar[STATE_LOWERED];
}

int32_t solver_last_stride(const Solver *s)
{
  return s->block ? (int32_t)s->now->shared.scalar[STATE_TAKEN] : 1;
}

void solver_advance(Solver *s, double rr)
{
  const int32_t iteration = s->now->shared.iteration;
  s->other->shared.restarts = s->now->shared.restarts;
  s->other->shared.start_residual = s->now->shared.start_residual;
  s->other->shared.b_norm = s->now->shared.b_norm;
  turn(s, 1);
  s->now->shared.iteration = iteration + solver_last_stride(s);
  solver_set_residual(s, rr);
}

EsrStatus solver_break_down(Solver *s, FaultKind kind)
{
  rank_fail(s->rank, kind, 0);
  return ESR_OK;
}

int32_t solver_length(const Solver *s)
{
  return s->outer ? s->rank->settings->iterations : s->rank->settings->inner_iterations;
}

bool solver_meets_tolerance(const Solver *s, double residual)
{
  return solver_length(s) == 0 && residual <= s->tolerance * s->now->shared.b_norm;
}

bool solver_idles(const Solver *s, double residual)
{
  return solver_length(s) > 0 && residual <= DBL_EPSILON * DBL_EPSILON * s->now->shared.b_norm;
}

bool solver_succeeded(const Solver *s)
{
  return solver_length(s) > 0 ? s->now->shared.iteration >= solver_length(s)
                              : solver_meets_tolerance(s, s->now->shared.residual);
}

bool solver_done(const Solver *s)
{
  return solver_succeeded(s) || (solver_length(s) == 0 && s->now->shared.iteration >= s->max_iterations) ||
         s->rank->fault.kind != FAULT_NONE;
}

double solver_relative_residual(const Solver *s)
{
  return s->now->shared.b_norm > 0 ? s->now->shared.residual / s->now->shared.b_norm : 0;
}
