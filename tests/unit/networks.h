/* Random networks with random damage, and distances in them by a search that shares no code with the router's. */
#pragma once

#include "topology/graph.h"

/* With the same cable everywhere. NULL if the topology refuses the shape. */
Graph *generate_graph(const char *topology, Shape shape);
/* As `kind` goes round: each topology of the table, and then switches and nodes that are cabled anyhow. */
enum { ANY_CABLING = -1 };
Graph *random_graph(GRand *random, int kind);
Damage random_damage(GRand *random, const Graph *graph);
/* The hops from a node to each vertex, or -1. */
int32_t *distances_from(const Graph *graph, Damage damage, int32_t from);
