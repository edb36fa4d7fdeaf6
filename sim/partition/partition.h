/* Which rank owns which rows. A rank's rows are consecutive, so a partition may also reorder them. */
#pragma once

#include "matrix/sparse.h"
#include "scenario/scenario.h"

typedef struct {
  int32_t *first; /* for each rank, and past the last */
  int32_t *order; /* for each new place the row that goes there, or NULL if none moves */
} Partition;

/* From each row's rank. Within a rank, the rows keep their order. */
Partition partition_by_owners(const int32_t *owner, int32_t rows, int32_t ranks);
/* For the partitioners that need nothing but the matrix. */
bool partition_find(const Sparse *A, Partitioner partitioner, int32_t ranks, Partition *partition, GError **error);
