/* Which nodes exchange elements. Their lost rows form one system, so together they take far longer to recover. */
#pragma once

#include "redundancy/node_set.h"
#include "redundancy/who_holds_which_copies.h"

typedef struct {
  int32_t job;
  Indices *neighbours; /* for each node, ascending */
} Coupling;

Coupling coupling_find(const Plan *plan);
void coupling_clear(Coupling *coupling);
/* The size of the largest group that hangs together. A set of over 32 is taken as one. */
int32_t coupling_largest(const Coupling *coupling, const NodeSet *lost);
