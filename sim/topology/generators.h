/* What the generators of topologies and their routing rules share. */
#pragma once

#include "topology/topology.h"

/* False past the limits. */
bool generated_size_fits(double nodes, double cables, GError **error);
/* Appends the hop from `*at` to `next`, and goes there. Returns false if that cable does not work. */
bool rule_step(const Graph *graph, Damage damage, int32_t *at, int32_t next, GArray *hops);

/* For a SimGrid cluster, which has one kind of cable: that of all cables, or NULL if they differ. */
const Wire *common_wire(const Graph *graph);
/* "8,18" */
void append_numbers(GString *out, const int32_t *numbers, int count);
