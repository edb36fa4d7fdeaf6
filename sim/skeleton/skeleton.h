/* The static input of a skeleton, for all ranks. algo/linalg/skeleton.h says what the solver does with it. */
#pragma once

#include "linalg/skeleton.h"
#include "skeleton/row_classes.h"

typedef struct {
  EsrInput input;
  int64_t rows, nonzeros;
  LIST(RowRange) ranges; /* for each row of the input */
  /* What the input points to. */
  EsrSkeleton view;
  Pool *pool;
  int32_t ranks, added;
  int32_t *partition;
  int64_t *offsets;
  RankShape *shapes;
  LIST(int64_t) weights;
} Skeleton;

/* Give `view` its factors, and add each rank in turn. The input is whole after the last. */
Skeleton *skeleton_new(int32_t ranks, bool symmetric);
void skeleton_add_rank(Skeleton *skeleton, const RowClasses *classes, MatrixCost cost);
void skeleton_free(Skeleton *skeleton);
