/* Regular networks. Each has a generator, which refuses a shape past the limits, and a rule for its routes.
 *
 * A rule appends a shortest route between two different nodes to `hops`. It returns false where damage is in its way.
 */
#pragma once

#include "platform/graph.h"

/* Numbered like SimGrid's, level after level. size[l] and wires[l] describe the cables between levels l and l + 1. */
Graph *tree_generate(Shape shape, const Wire *wires, GError **error);
/* d-mod-k. The destinations of a dead port spread evenly over the others. */
bool tree_route(const Graph *graph, Damage damage, int32_t from, int32_t to, GArray *hops);
