/* The static input of a skeleton, for all ranks. algo/linalg/skeleton.h says what the solver does with it. */
#pragma once

#include "linalg/skeleton.h"
#include "skeleton/row_classes.h"

typedef struct {
  EsrInput input;
  int64_t rows, nonzeros;
  /* For each row of the input, unless the source can tell them again, from the view's context. */
  LIST(RowRange) ranges;
  RowRange (*range)(const void *context, int32_t rank, int32_t row);
  /* What the input points to. */
  EsrSkeleton view;
  Pool *pool;
  int32_t ranks, added;
  int32_t *partition;
  int64_t *offsets;
  RankShape *shapes;
  LIST(int64_t) weights;
  GHashTable *row_lists; /* those of the channels, each once, by their bytes */
} Skeleton;

/* Give `view` its factors, and add each rank in turn. The input is whole after the last. */
Skeleton *skeleton_new(int32_t ranks, bool symmetric);
void skeleton_add_rank(Skeleton *skeleton, const RowClasses *classes, MatrixCost cost);
/* The user's rows among which those of a row of the input lie. */
RowRange skeleton_range(const Skeleton *skeleton, int32_t row);
void skeleton_free(Skeleton *skeleton);
