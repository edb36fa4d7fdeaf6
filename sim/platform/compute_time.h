/* The time of counted work on a node. docs/model.md has the formulas. */
#pragma once

#include "runtime/runtime.h"

/* All but the first two are 0 where the model lacks that term. */
typedef struct {
  double speed, memory_bandwidth;                       /* of the node, which its ranks share */
  double core_bandwidth;                                /* the most that one rank gets from memory */
  double cache_bytes, cache_bandwidth, cache_steepness; /* 0 for the last is 1 */
  double index_time, row_time;
  double receive_traffic; /* bytes to and from memory for each that arrives outside the caches */
} NodeModel;

/* The file system that all nodes share. */
typedef struct {
  double latency, bandwidth;
  double node_bandwidth; /* 0 for no limit */
} Storage;

/* Of one write or read of so many bytes in all, of which the node in question has `own`. */
double storage_time(const Storage *storage, double bytes, double own);

/* A rank spends the first by itself, and for the second needs all of its node. */
typedef struct {
  double alone, shared;
} WorkTime;

/* For one of `ranks` on the node, each of which holds `held` bytes. Leaves out the storage. */
WorkTime node_work_time(const NodeModel *node, EsrWork work, double held, int ranks);
/* What memory takes for the bytes that such a rank receives, beyond the time of their messages. */
WorkTime node_receive_time(const NodeModel *node, double bytes, double held, int ranks);
/* When all of them do the same at once. */
double node_time_of_all(const NodeModel *node, EsrWork work, double held, int ranks);
