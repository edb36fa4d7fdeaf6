/* All shortest paths between two nodes, or from a switch to a node that is not on it. The search grows from both of
 * them, so it sees only the part of the network that lies between, and keeps no table of distances. */
#pragma once

#include "topology/graph.h"

typedef struct {
  int32_t hop;
  int32_t step; /* how many hops come before it */
} PathHop;

typedef struct Paths Paths;

Paths *paths_create(const Graph *graph);
void paths_free(Paths *paths);
/* Every PathHop that lies on one of them, by step. Empty if there is no path. It lasts until the next search. */
const GArray *paths_find(Paths *paths, Damage damage, int32_t from, int32_t to);
