#include "linalg/csr.h"

#include "runtime/sort.h"

Csr csr_new(Pool *pool, int32_t rows, int64_t entries)
{
  if (entries > INT32_MAX)
    pool_exhausted(pool);
  return (Csr){rows, POOL_NEW(pool, int32_t, rows + 1), POOL_NEW(pool, int32_t, entries),
               POOL_NEW(pool, double, entries)};
}

int32_t csr_find_diagonal(const Csr *a, int32_t i)
{
  const int32_t k = a->start[i] + lower_bound(a->column + a->start[i], a->start[i + 1] - a->start[i], i);
  return k < a->start[i + 1] && a->column[k] == i ? k : -1;
}
