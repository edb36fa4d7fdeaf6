#include "linalg/lu.h"

#include "linalg/vector.h"

#include <klu.h>

/* KLU takes compressed columns, so these are the factors of the block's transpose. */
struct Lu {
  const Rank *rank;
  klu_common common;
  klu_symbolic *symbolic;
  klu_numeric *numeric;
  double entries;
};

static void release(void *object)
{
  Lu *lu = object;
  klu_free_numeric(&lu->numeric, &lu->common);
  klu_free_symbolic(&lu->symbolic, &lu->common);
}

Lu *lu_create(Rank *rank, Pool *pool, const Csr *block)
{
  Lu *lu = POOL_NEW(pool, Lu, 1);
  lu->rank = rank;
  if (block->rows == 0)
    return lu;
  klu_defaults(&lu->common);
  pool_defer(pool, release, lu);
  lu->symbolic = klu_analyze(block->rows, block->start, block->column, &lu->common);
  if (lu->symbolic)
    lu->numeric = klu_factor(block->start, block->column, block->value, lu->symbolic, &lu->common);
  if (lu->common.status == KLU_SINGULAR) {
    rank_fail(rank, FAULT_SINGULAR_BLOCK, rank->first_row + lu->common.singular_col);
    return NULL;
  }
  if (!lu->numeric)
    pool_exhausted(pool);
  klu_flops(lu->symbolic, lu->numeric, &lu->common);
  lu->entries = (double)lu->numeric->lnz + lu->numeric->unz + lu->numeric->nzoff;
  pool_count(pool, lu->entries * ENTRY_BYTES);
  rank_charge(rank, lu->common.flops, (csr_entries(block) + 2 * lu->entries) * ENTRY_BYTES);
  return lu;
}

void lu_solve(Lu *lu, const double *in, double *out)
{
  const int32_t n = lu->rank->rows;
  vec_copy(lu->rank, out, in);
  if (n > 0)
    klu_tsolve(lu->symbolic, lu->numeric, n, 1, out, &lu->common);
  rank_charge_work(lu->rank, (EsrWork){.flops = 2 * lu->entries,
                                       .memory_bytes = lu->entries * ENTRY_BYTES + 2.0 * n * sizeof(double),
                                       .indexed = lu->entries + 2.0 * n,
                                       .rows = 2.0 * n});
}
