/* A whole matrix in compressed rows, and the entries from which one is built. */
#pragma once

#include "base/error.h"
#include "runtime/input.h"

typedef struct {
  int32_t rows, columns;
  int64_t *start;
  int32_t *column;
  double *value;
  bool pattern; /* the file had no values; they are all 1 */
} Sparse;

typedef struct {
  int32_t row, column;
  double value;
} Triplet;

/* Grows with what a file really holds, whatever its header claims. */
typedef struct {
  int32_t rows, columns;
  bool pattern;
  int mirror; /* 1 if only one triangle of a symmetric matrix is listed, -1 for a skew-symmetric one */
  Triplet *entries;
  int64_t count, capacity;
} Triplets;

void triplets_add(Triplets *triplets, int32_t row, int32_t column, double value);
void triplets_clear(Triplets *triplets);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Triplets, triplets_clear)

Sparse *sparse_new(int32_t rows, int32_t columns, int64_t capacity);
/* Sums duplicates and drops zeros. */
Sparse *sparse_from_triplets(const Triplets *triplets);
void sparse_free(Sparse *a);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sparse, sparse_free)

static inline int64_t sparse_nonzeros(const Sparse *a)
{
  return a->start[a->rows];
}

static inline EsrRows sparse_rows(const Sparse *a)
{
  return (EsrRows){0, a->start, a->column, a->value};
}

double sparse_at(const Sparse *a, int32_t row, int32_t column);
/* If a is symmetric up to rounding, makes it exactly so. Otherwise names an entry that differs from its mirror. */
bool sparse_symmetrize(Sparse *a, Triplet *offender);
/* Whether a has entries on one side of the diagonal only, but for symmetric diagonal blocks as PETSc's SBAIJ has. */
bool sparse_is_one_triangle(const Sparse *a);
/* Gives each entry that has no mirror one. */
void sparse_mirror(Sparse *a);
