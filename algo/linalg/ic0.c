/* IC(0): U D U' equals A + shift diag(A) on the pattern of A, with the first shift of 0, 0.001, 0.002, 0.004, ... that
 * keeps the pivots positive. */
#include "linalg/triangular_solve.h"

static const double first_shift = 1e-3, last_shift = 1e4;

/* Returns the first column without a positive pivot, or n. */
static int32_t eliminate(const Rank *rank, const Csr *a, double shift, const Csr *u, double *d)
{
  const int32_t n = a->rows;
  int32_t stored = 0;
  for (int32_t j = 0; j < n; j++) {
    d[j] = 0;
    for (int32_t k = a->start[j]; k < a->start[j + 1]; k++) {
      if (a->column[k] == j) {
        d[j] = (1 + shift) * a->value[k];
      } else if (a->column[k] > j) {
        u->column[stored] = a->column[k];
        u->value[stored++] = a->value[k];
      }
    }
    u->start[j + 1] = stored;
  }

  double flops = 0;
  int32_t j = 0;
  for (; j < n && d[j] > 0; j++) {
    const int32_t end = u->start[j + 1];
    for (int32_t k = u->start[j]; k < end; k++) {
      const int32_t i = u->column[k];
      const double multiplier = u->value[k] / d[j];
      d[i] -= multiplier * u->value[k];
      /* Column i loses a multiple of column j, where both have an entry. */
      for (int32_t from = k + 1, to = u->start[i]; from < end && to < u->start[i + 1];) {
        if (u->column[from] < u->column[to]) {
          from++;
        } else if (u->column[from] > u->column[to]) {
          to++;
        } else {
          u->value[to++] -= multiplier * u->value[from++];
          flops += 2;
        }
      }
      u->value[k] = multiplier;
      flops += 3;
    }
  }
  rank_charge(rank, flops, ((double)csr_entries(a) + 2.0 * stored) * ENTRY_BYTES);
  return j;
}

Factor *cholesky_incomplete(Rank *rank, Pool *pool, const Csr *block)
{
  const int32_t n = block->rows;
  Pool *scratch = pool_child(pool);
  const Csr columns = csr_new(scratch, n, csr_entries(block));
  double *d = POOL_NEW(scratch, double, n);
  int32_t *order = POOL_NEW(scratch, int32_t, n);
  for (int32_t j = 0; j < n; j++)
    order[j] = j;

  double shift = first_shift;
  int32_t reached = eliminate(rank, block, 0, &columns, d);
  while (reached < n && shift < last_shift) {
    reached = eliminate(rank, block, shift, &columns, d);
    shift *= 2;
  }
  Factor *factor = NULL;
  if (reached < n)
    rank_fail(rank, FAULT_PIVOT, rank->first_row + reached);
  else
    factor = factor_pack(rank, pool, &columns, d, order);
  pool_destroy(scratch);
  return factor;
}
