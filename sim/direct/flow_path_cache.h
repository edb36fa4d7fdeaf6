/* The paths that messages and work take through a Traffic. Each is made when it is first needed, and holds until the
 * machine changes. */
#pragma once

#include "direct/flow_simulation.h"

typedef struct {
  Network *network;
  Traffic *traffic;
  int32_t *inside, *resources; /* for each node, and for each of its resources: the path plus 1, or 0 */
  GArray *links;
} PathTable;

PathTable path_table_create(Network *network, double time);
void path_table_clear(PathTable *paths);

/* A waiter is a rank, or its open sum, which has the number of ranks added. */
static inline int32_t path_table_rank(const PathTable *paths, int32_t waiter)
{
  const int32_t ranks = paths->network->scenario->ranks;
  return waiter < ranks ? waiter : waiter - ranks;
}

/* Between the nodes of two ranks. */
int32_t path_table_between(PathTable *paths, int from_rank, int to_rank);
/* `ends` are its sender and its receiver, and `waiters` those that are told when it has arrived. */
void path_table_send(PathTable *paths, int32_t path, size_t bytes, Waiters ends, Waiters waiters);
/* The flow ends when the waiter has spent that time. */
void path_table_spend(PathTable *paths, int32_t waiter, WorkTime time, Resource resource);
