/* The paths that messages and work take through a Traffic. Each is made when it is first needed, and holds until the
 * machine changes. */
#pragma once

#include "direct/traffic.h"

typedef struct {
  Network *network;
  Traffic *traffic;
  int32_t *inside, *resources; /* for each node, and for each of its resources: the path plus 1, or 0 */
  GArray *links;
} Wiring;

Wiring wiring_create(Network *network, double time);
void wiring_clear(Wiring *wiring);

/* A waiter is a rank, or its open sum, which has the number of ranks added. */
static inline int32_t wiring_rank(const Wiring *wiring, int32_t waiter)
{
  const int32_t ranks = wiring->network->scenario->ranks;
  return waiter < ranks ? waiter : waiter - ranks;
}

/* Between the nodes of two ranks. */
int32_t wiring_between(Wiring *wiring, int from_rank, int to_rank);
/* `ends` are its sender and its receiver, and `waiters` those that are told when it has arrived. */
void wiring_send(Wiring *wiring, int32_t path, size_t bytes, Waiters ends, Waiters waiters);
/* The flow ends when the waiter has spent that time. */
void wiring_spend(Wiring *wiring, int32_t waiter, WorkTime time, Resource resource);
