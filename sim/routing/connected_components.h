/* Which nodes can reach each other. A part of the network is a set of switches that are connected, with their nodes. */
#pragma once

#include "topology/graph.h"

/* Marks the nodes that are up and in the part that has the most of those marked so far. */
void parts_keep_largest(const Graph *graph, Damage damage, bool *marked);
