/* Random networks with random damage, and distances in them by a search that shares no code with the router's. */
#pragma once

#include "topology/graph.h"

/* A fat tree, a torus, a dragonfly, or switches and nodes that are cabled anyhow, as `kind` goes round. */
Graph *random_graph(GRand *random, int kind);
Damage random_damage(GRand *random, const Graph *graph);
/* The hops from a node to each vertex, or -1. */
int32_t *distances_from(const Graph *graph, Damage damage, int32_t from);
