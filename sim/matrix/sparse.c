#include "matrix/sparse.h"

#include "base/array.h"
#include "runtime/sort.h"

#include <math.h>

/* Mirrored entries may differ by this share of the larger one, plus this share of their diagonals' geometric mean. */
static const double rounding_of_entry = 1e-10, rounding_of_diagonal = 1e-14;

void triplets_add(Triplets *triplets, int32_t row, int32_t column, double value)
{
  if (triplets->count == triplets->capacity) {
    triplets->capacity += triplets->capacity / 2 + 1024;
    triplets->entries = g_renew(Triplet, triplets->entries, (size_t)triplets->capacity);
  }
  triplets->entries[triplets->count++] = (Triplet){row, column, value};
}

void triplets_clear(Triplets *triplets)
{
  g_clear_pointer(&triplets->entries, g_free);
}

Sparse *sparse_new(int32_t rows, int32_t columns, int64_t capacity)
{
  Sparse *a = g_new(Sparse, 1);
  *a = (Sparse){rows,
                columns,
                g_new0(int64_t, (size_t)rows + 1),
                g_new0(int32_t, (size_t)capacity + 1),
                g_new0(double, (size_t)capacity + 1),
                false};
  return a;
}

void sparse_free(Sparse *a)
{
  g_free(a->start);
  g_free(a->column);
  g_free(a->value);
  g_free(a);
}

static int compare_columns(gconstpointer a, gconstpointer b)
{
  return compare_indices(&((const Triplet *)a)->column, &((const Triplet *)b)->column);
}

/* The sort is stable, so duplicates add up in the file's order. */
static void tidy_rows(Sparse *a)
{
  g_autoptr(GArray) row = g_array_new(FALSE, FALSE, sizeof(Triplet));
  int64_t kept = 0, k = 0;
  for (int32_t i = 0; i < a->rows; i++) {
    g_array_set_size(row, (guint)(a->start[i + 1] - k));
    Triplet *entries = ELEMENTS(row, Triplet);
    bool sorted = true;
    for (guint e = 0; e < row->len; e++, k++) {
      entries[e] = (Triplet){i, a->column[k], a->value[k]};
      sorted &= e == 0 || entries[e - 1].column <= entries[e].column;
    }
    if (!sorted)
      g_array_sort(row, compare_columns);
    for (guint e = 0; e < row->len;) {
      double sum = 0;
      for (a->column[kept] = entries[e].column; e < row->len && entries[e].column == a->column[kept]; e++)
        sum += entries[e].value;
      a->value[kept] = a->pattern ? 1 : sum;
      kept += a->value[kept] != 0;
    }
    a->start[i + 1] = kept;
  }
}

static void place(Sparse *a, int64_t *next, int32_t i, int32_t j, double value)
{
  a->column[next[i]] = j;
  a->value[next[i]++] = value;
}

Sparse *sparse_from_triplets(const Triplets *triplets)
{
  Sparse *a = sparse_new(triplets->rows, triplets->columns, triplets->count * (triplets->mirror ? 2 : 1));
  a->pattern = triplets->pattern;
  for (int64_t k = 0; k < triplets->count; k++) {
    const Triplet t = triplets->entries[k];
    a->start[t.row + 1]++;
    if (triplets->mirror && t.row != t.column)
      a->start[t.column + 1]++;
  }
  for (int32_t i = 0; i < a->rows; i++)
    a->start[i + 1] += a->start[i];
  g_autofree int64_t *next = g_memdup2(a->start, ((size_t)a->rows + 1) * sizeof *next);
  for (int64_t k = 0; k < triplets->count; k++) {
    const Triplet t = triplets->entries[k];
    place(a, next, t.row, t.column, t.value);
    if (triplets->mirror && t.row != t.column)
      place(a, next, t.column, t.row, triplets->mirror * t.value);
  }
  tidy_rows(a);
  return a;
}

double sparse_at(const Sparse *a, int32_t row, int32_t column)
{
  const int64_t first = a->start[row], end = a->start[row + 1];
  const int64_t k = first + lower_bound(a->column + first, (int32_t)(end - first), column);
  return k < end && a->column[k] == column ? a->value[k] : 0;
}

static void replace(Sparse *a, const Triplets *triplets)
{
  g_autoptr(Sparse) other = sparse_from_triplets(triplets);
  const Sparse old = *a;
  *a = *other;
  *other = old;
}

static void average_with_transpose(Sparse *a)
{
  g_auto(Triplets) halves = {.rows = a->rows, .columns = a->columns, .mirror = 1};
  for (int32_t i = 0; i < a->rows; i++)
    for (int64_t k = a->start[i]; k < a->start[i + 1]; k++)
      triplets_add(&halves, i, a->column[k], a->column[k] == i ? a->value[k] : a->value[k] / 2);
  replace(a, &halves);
}

bool sparse_is_one_triangle(const Sparse *a)
{
  enum { LARGEST_BLOCK = 63 };
  int sides = 0;
  uint64_t block_sizes = ~(uint64_t)1; /* a bit for each that is still possible */
  for (int32_t i = 0; i < a->rows && sides != 3 && block_sizes; i++) {
    for (int64_t k = a->start[i]; k < a->start[i + 1]; k++) {
      const int32_t j = a->column[k];
      const double mirrored = sparse_at(a, j, i);
      if (mirrored == 0)
        sides |= j < i ? 1 : 2;
      for (int32_t size = 1; mirrored != 0 && j < i && size <= LARGEST_BLOCK; size++)
        if (i / size != j / size || a->rows % size != 0 ||
            fabs(mirrored - a->value[k]) > rounding_of_entry * fabs(mirrored))
          block_sizes &= ~((uint64_t)1 << size);
    }
  }
  return (sides == 1 || sides == 2) && block_sizes;
}

void sparse_mirror(Sparse *a)
{
  g_auto(Triplets) all = {.rows = a->rows, .columns = a->columns, .pattern = a->pattern};
  for (int32_t i = 0; i < a->rows; i++) {
    for (int64_t k = a->start[i]; k < a->start[i + 1]; k++) {
      triplets_add(&all, i, a->column[k], a->value[k]);
      if (sparse_at(a, a->column[k], i) == 0)
        triplets_add(&all, a->column[k], i, a->value[k]);
    }
  }
  replace(a, &all);
}

bool sparse_symmetrize(Sparse *a, Triplet *offender)
{
  bool exact = true;
  for (int32_t i = 0; i < a->rows; i++) {
    for (int64_t k = a->start[i]; k < a->start[i + 1]; k++) {
      const int32_t j = a->column[k];
      const double value = a->value[k], mirrored = sparse_at(a, j, i);
      if (value == mirrored)
        continue;
      exact = false;
      const double diagonal = sqrt(fabs(sparse_at(a, i, i))) * sqrt(fabs(sparse_at(a, j, j)));
      if (fabs(value - mirrored) >
          rounding_of_entry * fmax(fabs(value), fabs(mirrored)) + rounding_of_diagonal * diagonal) {
        *offender = (Triplet){i, j, value};
        return false;
      }
    }
  }
  if (!exact)
    average_with_transpose(a);
  return true;
}
