#include "methods/inner.h"

#include "linalg/vector.h"
#include "methods/solver.h"

enum { INNER_MAX_ITERATIONS = 50000 };

static Solver *inner_create(Matrix *B, Precond *M, Scope scope, Pool *pool)
{
  const EsrSettings *settings = B->rank->settings;
  const PrecondType *type = settings->inner_incomplete ? &precond_block_ic0 : &precond_block_jacobi;
  if (!M || M->type != type)
    M = precond_create(type, B, NULL, pool);
  Solver *inner = solver_create(B->symmetric ? &method_pcg : &method_bicgstab, B, M, pool);
  inner->scope = scope;
  inner->tolerance = settings->inner_tolerance;
  inner->max_iterations = INNER_MAX_ITERATIONS;
  return inner;
}

static EsrStatus inner_solve(void *solver, const double *w, double *x)
{
  Solver *inner = solver;
  inner->b = w;
  inner->now->shared = (Shared){0};
  vec_zero(inner->rank, inner->now->vector[STATE_X]);
  ESR_TRY(inner->method->start(inner));
  while (!solver_done(inner))
    ESR_TRY(inner->method->iterate(inner));
  if (!solver_converged(inner))
    rank_fail(inner->rank, FAULT_INNER_SOLVE, 0);
  vec_copy(inner->rank, x, inner->now->vector[STATE_X]);
  return ESR_OK;
}

static EsrStatus solve_convened(Matrix *B, Precond *M, const double *w, double *x, Pool *pool)
{
  Rank *rank = B->rank;
  Solver *inner = inner_create(B, M, SCOPE_AMONG_LOST, pool);
  ESR_TRY(rank_share_fault(rank));
  if (rank->fault.kind == FAULT_NONE)
    ESR_TRY(inner_solve(inner, w, x));
  rank_mark(rank, ESR_PHASE_REBUILD, 0);
  return rank->runtime->adjourn(rank->self);
}

EsrStatus inner_solve_lost_rows(Matrix *B, Precond *M, const double *w, double *x)
{
  Rank *rank = B->rank;
  ESR_TRY(rank->runtime->convene(rank->self));
  if (!rank_is_lost(rank))
    return ESR_OK;
  Pool *pool = pool_child(rank->pool);
  const EsrStatus status = solve_convened(B, M, w, x, pool);
  pool_destroy(pool);
  return status;
}

static void *create_on_all_ranks(Matrix *B, Pool *pool)
{
  return inner_create(B, NULL, SCOPE_ALL, pool);
}

const InnerSolver inner_solver = {create_on_all_ranks, inner_solve, inner_solve_lost_rows};
