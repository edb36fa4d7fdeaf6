/* The nodes that a whole network loses with one switch or cable. It gives what parts_keep_largest() would, but mostly
 * in the time that the answer takes to write down, so that all switches and cables can be asked about. */
#pragma once

#include "topology/graph.h"

typedef struct Cuts Cuts;

/* `connected` marks the nodes of one part, and must outlive the result. */
Cuts *cuts_create(const Graph *graph, const bool *connected);
void cuts_free(Cuts *cuts);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Cuts, cuts_free)

/* These fill `nodes` with the connected ones that are no longer so, ascending. */
void cuts_by_switch(Cuts *cuts, int32_t vertex, GArray *nodes);
void cuts_by_cable(Cuts *cuts, int32_t cable, GArray *nodes);
