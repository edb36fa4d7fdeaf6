#include "methods/inner_solve.h"

#include "linalg/vector.h"

enum { INNER_MAX_ITERATIONS = 50000 };

static Precond *factorise(Matrix *B, Precond *M, Pool *pool)
{
  Rank *rank = B->rank;
  const Fault before = rank->fault;
  if (rank->settings->inner_incomplete) {
    Precond *incomplete =
        M && M->type->holds == HOLDS_INCOMPLETE_FACTOR ? M : precond_create(&precond_block_ic0, B, NULL, pool);
    if (rank->fault.kind != FAULT_PIVOT || B->symmetry == MATRIX_DEFINITE)
      return incomplete;
    rank->fault = before;
  }
  return M && M->type->holds == HOLDS_EXACT_FACTOR ? M : precond_create(&precond_block_jacobi, B, NULL, pool);
}

static Solver *inner_create(const Method *method, Matrix *B, Precond *blocks, Scope scope, Pool *pool)
{
  const EsrSettings *settings = B->rank->settings;
  Solver *inner = solver_create(method, B, blocks, pool);
  inner->scope = scope;
  inner->tolerance = settings->inner_tolerance;
  inner->max_iterations = INNER_MAX_ITERATIONS;
  return inner;
}

static EsrStatus inner_solve(void *solver, const double *w, double *x)
{
  Solver *inner = solver;
  inner->b = w;
  solver_reset(inner);
  ESR_TRY(inner->method->start(inner));
  while (!solver_done(inner))
    ESR_TRY(inner->method->iterate(inner));
  if (!solver_succeeded(inner))
    rank_fail(inner->rank, FAULT_INNER_SOLVE, 0);
  vec_copy(inner->rank, x, inner->now->vector[STATE_X]);
  return ESR_OK;
}

static EsrStatus solve_among_lost(Matrix *B, Precond *M, const double *w, double *x, Pool *pool)
{
  Rank *rank = B->rank;
  Precond *blocks = rank_is_lost(rank) ? factorise(B, M, pool) : precond_create(&precond_none, B, NULL, pool);
  ESR_TRY(rank_share_fault(rank));
  bool due = rank->fault.kind == FAULT_NONE;
  if (due && B->symmetry != MATRIX_GENERAL) {
    ESR_TRY(inner_solve(inner_create(&method_pcg, B, blocks, SCOPE_AMONG_LOST, pool), w, x));
    due = rank->fault.kind != FAULT_NONE && B->symmetry != MATRIX_DEFINITE;
  }
  if (due) {
    rank->fault = (Fault){FAULT_NONE, 0};
    ESR_TRY(inner_solve(inner_create(&method_bicgstab, B, blocks, SCOPE_AMONG_LOST, pool), w, x));
  }
  rank_mark(rank, ESR_PHASE_REBUILD, 0);
  return rank->lost ? ESR_OK : rank->runtime->rejoin(rank->self);
}

EsrStatus inner_solve_lost_rows(Matrix *B, Precond *M, const double *w, double *x)
{
  Rank *rank = B->rank;
  if (!rank->lost)
    ESR_TRY(rank->runtime->split_lost(rank->self));
  if (!rank_is_lost(rank) && !rank->lost)
    return ESR_OK;
  Pool *pool = pool_child(rank->pool);
  double *zeros = rank_is_lost(rank) ? NULL : vec_new(rank, pool); /* with which the others take part in the sums */
  const EsrStatus status = solve_among_lost(B, M, zeros ? zeros : w, zeros ? vec_new(rank, pool) : x, pool);
  rank_note_peak(rank);
  pool_destroy(pool);
  return status;
}

EsrSettings inner_solve_as_outer(EsrSettings settings, bool symmetric)
{
  settings.method = symmetric ? &method_pcg : &method_bicgstab;
  settings.preconditioner = settings.inner_incomplete ? &precond_block_ic0 : &precond_block_jacobi;
  settings.tolerance = settings.inner_tolerance;
  settings.max_iterations = INNER_MAX_ITERATIONS;
  settings.iterations = settings.inner_iterations;
  return settings;
}

static void *create_on_all_ranks(Matrix *B, Pool *pool)
{
  return inner_create(&method_pcg, B, factorise(B, NULL, pool), SCOPE_ALL, pool);
}

const InnerSolver inner_solver = {create_on_all_ranks, inner_solve, inner_solve_lost_rows};

EsrStatus solver_rebuild_x(Solver *s, const double *r)
{
  double *x = s->now->vector[STATE_X], *w = s->scratch[0];
  ESR_TRY(matrix_multiply(s->A, SCOPE_SURVIVORS_TO_LOST, x, w));
  if (rank_is_lost(s->rank)) {
    vec_waxpy(s->rank, w, -1, w, s->b);
    if (r)
      vec_waxpy(s->rank, w, -1, r, w);
  }
  return inner_solve_lost_rows(s->A, s->M, w, x);
}
