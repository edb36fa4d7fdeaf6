/* A rank's rows of a matrix that is being built. A column is known by its owner and its index there, so no rank needs
 * to know how many the others have. */
#pragma once

#include "linalg/distributed_matrix.h"

/* A double holds any key exactly. */
static inline int64_t key_of(int owner, int32_t index)
{
  return (int64_t)owner << 31 | index;
}

typedef struct {
  int64_t key;
  double value;
} KeyedEntry;

/* The form in which rows travel. */
typedef struct {
  int32_t rows;
  int32_t *start;
  KeyedEntry *entry;
} KeyedRows;

/* The form in which they are multiplied: the rank's own columns come first, and then the ghosts. Within a row, they are
 * in any order. */
typedef struct {
  Csr a;
  int32_t own, ghosts;
  const int64_t *key; /* of each ghost, ascending */
} LocalRows;

static inline int64_t local_rows_key(const Rank *rank, const LocalRows *rows, int32_t column)
{
  return column < rows->own ? key_of(rank->id, column) : rows->key[column - rows->own];
}

/* Only so many own columns, and no rows. */
LocalRows local_rows_none(Pool *pool, int32_t own);
/* The first rows, and below them the others. */
LocalRows local_rows_append(const Rank *rank, Pool *pool, const LocalRows *first, KeyedRows more);
/* Its ghosts are those of the matrix, whose own columns are the rows of A->rank. */
LocalRows local_rows_of_matrix(const Matrix *A, Pool *pool);
/* In the rank's pool, and not connected yet. */
Matrix *local_rows_to_matrix(Rank *rank, const LocalRows *rows);
