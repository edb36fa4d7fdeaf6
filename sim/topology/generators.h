/* Regular networks. Each has a generator, which refuses a shape past the limits, and a rule for its routes.
 *
 * A rule appends a shortest route between two different nodes to `hops`. It returns false where damage is in its way.
 */
#pragma once

#include "topology/graph.h"

/* Numbered like SimGrid's, level after level. size[l] and wires[l] describe the cables between levels l and l + 1. */
Graph *tree_generate(Shape shape, const Wire *wires, GError **error);
/* d-mod-k. The destinations of a dead port spread evenly over the others. */
bool tree_route(const Graph *graph, Damage damage, int32_t from, int32_t to, GArray *hops);

/* Each node has a switch of its own, and the first dimension runs fastest. wires[d] is for dimension d. */
Graph *torus_generate(Shape shape, const Wire *wires, GError **error);
/* One dimension after the other, as SimGrid goes. */
bool torus_route(const Graph *graph, Damage damage, int32_t from, int32_t to, GArray *hops);

/* A dragonfly's sizes. Its wires[k] join two groups, two chassis, two routers of a chassis, and a node to its router.
 */
enum { DRAGONFLY_GROUPS, DRAGONFLY_CHASSIS, DRAGONFLY_ROUTERS, DRAGONFLY_NODES, DRAGONFLY_SIZES };

/* Cabled like SimGrid's: all routers of a chassis to each other, those in the same place of a group's chassis likewise,
 * and each pair of groups once. Router j of a group, counted round and round, has the cable to group j. */
Graph *dragonfly_generate(Shape shape, const Wire *wires, GError **error);
/* To the router that leads out of the group, across, and on: each time first within the chassis. */
bool dragonfly_route(const Graph *graph, Damage damage, int32_t from, int32_t to, GArray *hops);

static inline int32_t dragonfly_group_size(const Shape *shape)
{
  return shape->size[DRAGONFLY_CHASSIS] * shape->size[DRAGONFLY_ROUTERS];
}

/* For the generators and rules. The first is false past the limits; the second if that cable does not work. */
bool generated_size_fits(double nodes, double cables, GError **error);
bool rule_step(const Graph *graph, Damage damage, int32_t *at, int32_t next, GArray *hops);
