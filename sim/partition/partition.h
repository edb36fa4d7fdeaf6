/* Which rank owns which rows. A rank's rows are consecutive, so a partition may also reorder them. */
#pragma once

#include "matrix/sparse.h"

/* In the order of the key's choices. */
typedef enum { PARTITION_ROWS, PARTITION_NONZEROS, PARTITION_RCM, PARTITION_METIS } Partitioner;

typedef struct {
  int32_t *first; /* for each rank, and past the last */
  int32_t *order; /* for each new place the row that goes there, or NULL if none moves */
} Partition;

bool partition_find(const Sparse *A, Partitioner partitioner, int32_t ranks, Partition *partition, GError **error);
