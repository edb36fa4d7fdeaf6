/* The paths that messages and work take through a Traffic. Each is made when it is first needed, and holds until the
 * machine changes. */
#pragma once

#include "direct/flow_simulation.h"

/* The path to a node. */
typedef struct {
  int32_t to, path; /* the latter plus 1, or 0 in a free slot */
  double latency;
} Destination;

/* Those of one node: a table with open addressing, whose room is a power of two. */
typedef struct {
  Destination *slots;
  uint32_t count, room;
} Destinations;

typedef struct {
  Network *network;
  Traffic *traffic;
  Destinations *destinations; /* for each node */
  int32_t *resources;         /* for each resource of each node: the path plus 1, or 0 */
  GArray *links, *uses;
} PathTable;

PathTable path_table_create(Network *network, double time);
void path_table_clear(PathTable *paths);

/* A waiter is a rank, or its open sum, which has the number of ranks added. */
static inline int32_t path_table_rank(const PathTable *paths, int32_t waiter)
{
  const int32_t ranks = paths->network->scenario->ranks;
  return waiter < ranks ? waiter : waiter - ranks;
}

/* Starts to fetch what a message between two ranks will look up. */
void path_table_prefetch(const PathTable *paths, int from_rank, int to_rank);
/* `ends` are its sender and its receiver, and `waiters` those that are told when it has arrived. */
void path_table_send(PathTable *paths, size_t bytes, Waiters ends, Waiters waiters);
/* The flow ends when the waiter has spent that time. */
void path_table_spend(PathTable *paths, int32_t waiter, WorkTime time, Resource resource);
