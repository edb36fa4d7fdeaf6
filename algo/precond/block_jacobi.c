/* One block of M for each rank: the diagonal block of A, factorised exactly or incompletely. */
#include "linalg/lu.h"
#include "precond/precond.h"

#include <string.h>

typedef struct {
  Factor *cholesky;
  Lu *lu;               /* where there is no Cholesky factor */
  const EsrWork *solve; /* in a skeleton, which has neither */
} Block;

static void set_up_skeleton(Precond *M, Pool *pool, bool exact)
{
  Rank *rank = M->A->rank;
  const EsrSkeleton *skeleton = rank->input->skeleton;
  const FactorCost cost = skeleton->factor(skeleton->context, rank->id, exact, M->A->symmetry == MATRIX_DEFINITE);
  Block *block = M->data = POOL_NEW_FOR(pool, Block, 1, 0);
  block->solve = memcpy(POOL_NEW_FOR(pool, EsrWork, 1, 0), &cost.solve, sizeof cost.solve);
  pool_count(pool, cost.bytes);
  rank_charge_work(rank, cost.set_up);
  if (cost.fault.kind != FAULT_NONE)
    rank_fail(rank, cost.fault.kind, cost.fault.row);
}

/* Cholesky's method takes half the work, and shows by a pivot when a symmetric block is not definite. */
static void exact_set_up(Precond *M, Pool *pool)
{
  if (M->A->cost) {
    set_up_skeleton(M, pool, true);
    return;
  }
  Rank *rank = M->A->rank;
  const Fault before = rank->fault;
  Block *block = M->data = POOL_NEW(pool, Block, 1);
  if (M->A->symmetry != MATRIX_GENERAL)
    block->cholesky = cholesky_exact(rank, pool, &M->A->block);
  if (!block->cholesky && M->A->symmetry != MATRIX_DEFINITE) {
    rank->fault = before;
    block->lu = lu_create(rank, pool, &M->A->block);
  }
}

static void incomplete_set_up(Precond *M, Pool *pool)
{
  if (M->A->cost) {
    set_up_skeleton(M, pool, false);
    return;
  }
  Block *block = M->data = POOL_NEW(pool, Block, 1);
  block->cholesky = cholesky_incomplete(M->A->rank, pool, &M->A->block);
}

static EsrStatus apply(Precond *M, const double *r, double *z)
{
  const Block *block = M->data;
  if (block->solve)
    rank_charge_work(M->A->rank, *block->solve);
  else if (block->cholesky)
    factor_solve(block->cholesky, r, z);
  else
    lu_solve(block->lu, r, z);
  return ESR_OK;
}

static void split(Precond *M, FactorHalf half, const double *in, double *out)
{
  const Block *block = M->data;
  if (block->solve)
    rank_charge_work(M->A->rank, work_times(0.5, *block->solve));
  else
    factor_apply_half(block->cholesky, half, in, out);
}

static EsrStatus exact_recover(Precond *M, const double *z, double *r)
{
  if (rank_is_lost(M->A->rank))
    matrix_multiply_block(M->A, z, r); /* r_f = M_ff z_f */
  return ESR_OK;
}

static EsrStatus incomplete_recover(Precond *M, const double *z, double *r)
{
  if (rank_is_lost(M->A->rank)) {
    split(M, FACTOR_TIMES_LT, z, r); /* r_f = L_ff L_ff' z_f */
    split(M, FACTOR_TIMES_L, r, r);
  }
  return ESR_OK;
}

const PrecondType precond_block_jacobi = {.name = "block-jacobi",
                                          .holds = HOLDS_EXACT_FACTOR,
                                          .set_up = exact_set_up,
                                          .apply = apply,
                                          .recover = exact_recover,
                                          .split = split};

const PrecondType precond_block_ic0 = {.name = "block-ic0",
                                       .holds = HOLDS_INCOMPLETE_FACTOR,
                                       .needs_symmetry = true,
                                       .set_up = incomplete_set_up,
                                       .apply = apply,
                                       .recover = incomplete_recover,
                                       .split = split};
