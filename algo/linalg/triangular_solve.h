/* M = L L' for a symmetric block, held as L = P' U D^(1/2) with U unit lower triangular. */
#pragma once

#include "linalg/csr.h"
#include "runtime/rank_context.h"

typedef struct Factor Factor;

typedef enum { FACTOR_SOLVE_L, FACTOR_SOLVE_LT, FACTOR_TIMES_L, FACTOR_TIMES_LT } FactorHalf;

/* Both return NULL, and set the rank's fault, if the block is not positive definite. */
Factor *cholesky_exact(Rank *rank, Pool *pool, const Csr *block);
Factor *cholesky_incomplete(Rank *rank, Pool *pool, const Csr *block);

/* Row j of `columns` holds column j of U below its diagonal. Pivot j belongs to the block's row order[j]. */
Factor *factor_pack(const Rank *rank, Pool *pool, const Csr *columns, const double *d, const int32_t *order);

/* out = M^-1 in. Here and below, out may be in. */
void factor_solve(const Factor *factor, const double *in, double *out);
void factor_apply_half(const Factor *factor, FactorHalf half, const double *in, double *out);
/* What factor_solve() charges, and what the factor holds. */
EsrWork factor_solve_work(const Factor *factor);
double factor_bytes(const Factor *factor);
/* One factor for several diagonal blocks, whose solves give the same bits. If their columns are `interleaved`, the
 * processor works on several at once, but the halves have their rows in another order. */
Factor *factor_of_blocks(const Rank *rank, Pool *pool, Factor *const *blocks, int count, bool interleaved);
