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

/* Two sums halve the chain of dependent additions. */
static inline double row_product(int32_t k, int32_t end, const int32_t *column, const double *value, const double *x)
{
  double even = 0, odd = 0;
  for (; k + 2 <= end; k += 2) {
    even += value[k] * x[column[k]];
    odd += value[k + 1] * x[column[k + 1]];
  }
  if (k < end)
    even += value[k] * x[column[k]];
  return even + odd;
}

void csr_multiply(const Csr *a, const double *x, double *y)
{
  for (int32_t i = 0; i < a->rows; i++)
    y[i] = row_product(a->start[i], a->start[i + 1], a->column, a->value, x);
}

void csr_multiply_add(const Csr *a, const int32_t *row, const int32_t *column, const double *x, double *y)
{
  for (int32_t i = 0; i < a->rows; i++)
    y[row[i]] += row_product(a->start[i], a->start[i + 1], column, a->value, x);
}
