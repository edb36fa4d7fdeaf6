/* The static input: what any rank can read again at any time. */
#pragma once

#include "runtime/boxes.h"

#include <stdbool.h>
#include <stdint.h>

/* Consecutive rows of a sparse matrix, from `first_row` on. Columns are global, and ascend within a row. */
typedef struct {
  int32_t first_row;
  const int64_t *start;
  const int32_t *column;
  const double *value;
} EsrRows;

typedef struct EsrSkeleton EsrSkeleton;

typedef struct {
  const int32_t *partition; /* rank i owns the rows from partition[i] up to partition[i + 1] */
  EsrRows matrix;           /* the rank's own rows at least; all rows for fsai */
  EsrRows preconditioner;   /* for the preconditioners that are given as a matrix */
  const double *b;          /* from row matrix.first_row on */
  const double *guess;      /* x0 likewise, or NULL for 0 */
  bool symmetric;
  Boxes boxes; /* for geometric multigrid, whose rows are the points of each box, x fastest */
  /* NULL unless this is a skeleton, which has them in the place of the matrices. See linalg/skeleton.h. */
  const EsrSkeleton *skeleton;
  const int64_t *weights; /* for each row of every rank */
  const int64_t *offsets; /* the partition of the rows that those stand for */
} EsrInput;

/* A rank's first row, or for one past the last rank their number; in a skeleton too. */
static inline int64_t input_offset(const EsrInput *input, int rank)
{
  return input->offsets ? input->offsets[rank] : input->partition[rank];
}

/* The first row of a rank, where all get an even share and the first few one more. */
static inline int64_t partition_even_first(int64_t rows, int32_t ranks, int32_t rank)
{
  return rows / ranks * rank + (rank < rows % ranks ? rank : rows % ranks);
}

typedef struct {
  int32_t count;
  const int32_t *column;
  const double *value;
} EsrRow;

static inline EsrRow rows_get(const EsrRows *rows, int32_t row)
{
  const int64_t *start = &rows->start[row - rows->first_row];
  return (EsrRow){(int32_t)(start[1] - start[0]), rows->column + start[0], rows->value + start[0]};
}
