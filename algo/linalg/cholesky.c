/* P A P' = U D U', with SuiteSparse's AMD and LDL. Neither calls a BLAS, so the bits do not depend on the machine. */
#include "linalg/triangular_solve.h"

#include <amd.h>
#include <ldl.h>

Factor *cholesky_exact(Rank *rank, Pool *pool, const Csr *block)
{
  const int32_t n = block->rows;
  Pool *scratch = pool_child(pool);
  int32_t *order = POOL_NEW(scratch, int32_t, n), *inverse = POOL_NEW(scratch, int32_t, n);
  int32_t *parent = POOL_NEW(scratch, int32_t, n), *count = POOL_NEW(scratch, int32_t, n);
  int32_t *flag = POOL_NEW(scratch, int32_t, n), *pattern = POOL_NEW(scratch, int32_t, n);
  int32_t *start = POOL_NEW(scratch, int32_t, n + 1);
  double *d = POOL_NEW(scratch, double, n), *y = POOL_NEW(scratch, double, n);

  double info[AMD_INFO];
  if (amd_order(n, block->start, block->column, order, NULL, info) < AMD_OK || info[AMD_LNZ] > INT32_MAX)
    pool_exhausted(pool);
  ldl_symbolic(n, block->start, block->column, start, parent, count, flag, order, inverse);
  Csr columns = csr_new(scratch, n, start[n]);
  columns.start = start;
  ldl_numeric(n, block->start, block->column, block->value, start, parent, count, columns.column, columns.value, d, y,
              pattern, flag, order, inverse);

  double flops = 0;
  int32_t j = 0;
  for (; j < n && d[j] > 0; j++)
    flops += (count[j] + 1.0) * (count[j] + 1.0);
  rank_charge(rank, flops, ((double)csr_entries(block) + 2.0 * start[n]) * ENTRY_BYTES);
  Factor *factor = NULL;
  if (j < n)
    rank_fail(rank, FAULT_PIVOT, rank->first_row + order[j]);
  else
    factor = factor_pack(rank, pool, &columns, d, order);
  pool_destroy(scratch);
  return factor;
}
