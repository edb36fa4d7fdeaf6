#include "linalg/csr_algebra.h"

#include <string.h>

Csr csr_transpose(Pool *pool, const Csr *a, int32_t columns)
{
  const Csr t = csr_new(pool, columns, csr_entries(a));
  for (int32_t k = 0; k < csr_entries(a); k++)
    t.start[a->column[k] + 1]++;
  /* Each row's end stands at its start at first, and moves on as the row fills. */
  for (int32_t j = 0, sum = 0; j < columns; j++) {
    const int32_t length = t.start[j + 1];
    t.start[j + 1] = sum;
    sum += length;
  }
  for (int32_t i = 0; i < a->rows; i++) {
    for (int32_t k = a->start[i]; k < a->start[i + 1]; k++) {
      const int32_t place = t.start[a->column[k] + 1]++;
      t.column[place] = i;
      t.value[place] = a->value[k];
    }
  }
  return t;
}

/* `seen` has for each column the last row that had it, plus 1. */
static int64_t count_product(const Csr *a, const Csr *b, int32_t *seen, double *terms)
{
  int64_t entries = 0;
  for (int32_t i = 0; i < a->rows; i++) {
    for (int32_t k = a->start[i]; k < a->start[i + 1]; k++) {
      const int32_t first = b->start[a->column[k]], end = b->start[a->column[k] + 1];
      *terms += end - first;
      for (int32_t m = first; m < end; m++) {
        entries += seen[b->column[m]] <= i;
        seen[b->column[m]] = i + 1;
      }
    }
  }
  return entries;
}

/* Gustavson's method. `after` has for each column its last place in the product, plus 1. */
static void fill_product(const Csr *a, const Csr *b, int32_t *after, const Csr *c)
{
  int32_t stored = 0;
  for (int32_t i = 0; i < a->rows; i++) {
    const int32_t first = stored;
    for (int32_t k = a->start[i]; k < a->start[i + 1]; k++) {
      const double factor = a->value[k];
      for (int32_t m = b->start[a->column[k]], end = b->start[a->column[k] + 1]; m < end; m++) {
        const int32_t column = b->column[m];
        if (after[column] <= first) {
          c->column[stored] = column;
          after[column] = ++stored;
        }
        c->value[after[column] - 1] += factor * b->value[m];
      }
    }
    c->start[i + 1] = stored;
  }
}

Csr csr_multiply(const Rank *rank, Pool *pool, const Csr *a, const Csr *b, int32_t columns)
{
  Pool *scratch = pool_child(pool);
  int32_t *marks = POOL_NEW(scratch, int32_t, columns);
  double terms = 0;
  const Csr c = csr_new(pool, a->rows, count_product(a, b, marks, &terms));
  memset(marks, 0, (size_t)columns * sizeof *marks);
  fill_product(a, b, marks, &c);
  pool_destroy(scratch);
  /* The first pass reads the indices of each term, and the second the whole entries. */
  const double read = terms + csr_entries(a);
  rank_charge_work(
      rank, (EsrWork){.flops = 2 * terms,
                      .memory_bytes = read * (sizeof(int32_t) + ENTRY_BYTES) + 1.0 * csr_entries(&c) * ENTRY_BYTES,
                      .indexed = 3 * terms,
                      .rows = 2.0 * csr_entries(a)});
  return c;
}
