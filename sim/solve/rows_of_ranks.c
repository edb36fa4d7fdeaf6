#include "solve/rows_of_ranks.h"

/* Appends a rank's rows of the input to a matrix: their entries inside its diagonal block, with the columns counted
 * from `origin`; or the others, with a `target` for each row that has any. A matrix without arrays only counts. */
static void append_rows(const Problem *problem, int rank, int32_t origin, int32_t *target, Csr *a, int32_t *entries)
{
  const int32_t first = problem->partition[rank], end = problem->partition[rank + 1];
  for (int32_t i = first; i < end; i++) {
    const EsrRow row = rows_get(&problem->input.matrix, i);
    const int32_t before = *entries;
    for (int32_t k = 0; k < row.count; k++) {
      if ((row.column[k] >= first && row.column[k] < end) == (target != NULL))
        continue;
      if (a->start) {
        a->column[*entries] = row.column[k] - (target ? 0 : origin);
        a->value[*entries] = row.value[k];
      }
      ++*entries;
    }
    if (target && *entries > before)
      target[a->rows] = i - origin;
    a->rows += !target || *entries > before;
    if (a->start)
      a->start[a->rows] = *entries;
  }
}

Csr rows_of_ranks(const Problem *problem, Pool *pool, int first, int end, int32_t *target)
{
  Csr a = {0};
  for (int pass = 0; pass < 2; pass++) {
    int32_t entries = 0;
    a.rows = 0;
    for (int rank = first; rank < end; rank++)
      append_rows(problem, rank, problem->partition[first], target, &a, &entries);
    a = pass == 0 ? csr_new(pool, a.rows, entries) : a;
  }
  return a;
}
