/* Sorted sets of indices, and the order of numbers. */
#pragma once

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static inline int compare_indices(const void *a, const void *b)
{
  const int32_t left = *(const int32_t *)a, right = *(const int32_t *)b;
  return (left > right) - (left < right);
}

/* Sorts, drops repeats, and returns how many are left. */
static inline int64_t sort_unique(int32_t *indices, int64_t count)
{
  int64_t kept = 0;
  if (count > 1)
    qsort(indices, (size_t)count, sizeof *indices, compare_indices);
  for (int64_t k = 0; k < count; k++)
    if (kept == 0 || indices[k] != indices[kept - 1])
      indices[kept++] = indices[k];
  return kept;
}

/* The position of the first element that is not below `index`. */
static inline int32_t lower_bound(const int32_t *sorted, int32_t count, int32_t index)
{
  int32_t low = 0, high = count;
  while (low < high) {
    const int32_t middle = low + (high - low) / 2;
    if (sorted[middle] < index)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static inline int compare_reals(const void *a, const void *b)
{
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}
