/* A local sparse matrix in compressed rows, with ascending columns unless a function says otherwise. */
#pragma once

#include "runtime/memory_pool.h"

#include <stdint.h>

typedef struct {
  int32_t rows;
  int32_t *start, *column;
  double *value;
} Csr;

/* What the cost model takes one stored entry to occupy: a value and an index. */
enum { ENTRY_BYTES = 12 };

static inline int32_t csr_entries(const Csr *a)
{
  return a->start[a->rows];
}

Csr csr_new(Pool *pool, int32_t rows, int64_t entries);
/* The position of a_ii, or -1. */
int32_t csr_find_diagonal(const Csr *a, int32_t i);
