/* The subnet manager's forwarding tables: for each switch and each port of a host, the hop by which messages leave. */
#pragma once

#include "routing/shortest_paths.h"

/* A host's port is known by its cable. Those cables are the first of a subnet's graph. */
typedef struct {
  const Graph *graph;
  int32_t host_ports;
  int32_t **hops; /* for each switch, NULL without a table; or for each host port a hop, or NO_ENTRY */
} ForwardingTables;

enum { NO_ENTRY = -1 };

ForwardingTables *forwarding_new(const Graph *graph);
void forwarding_free(ForwardingTables *tables);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ForwardingTables, forwarding_free)

/* The table of the switch at this vertex, which is made empty if there is none yet. */
int32_t *forwarding_table(ForwardingTables *tables, int32_t vertex);

/* Fills `hops` between two different nodes, from the first port of each that works. A switch without an entry takes
 * the next hop of a shortest path. Returns false if that route meets damage, or comes back to a switch. */
bool forwarding_route(const ForwardingTables *tables, Paths *paths, Damage damage, int32_t from, int32_t to,
                      GArray *hops);

/* The vertices of a loop on the way to *port, in their order. Empty if there is none. The caller frees the list. */
Indices forwarding_find_loop(const ForwardingTables *tables, int32_t *port);

typedef struct {
  int64_t pairs;        /* of nodes, whose route meets a switch without an entry */
  int32_t vertex, node; /* the first such switch, and the destination */
} ForwardingGaps;

/* For tables without a loop. */
ForwardingGaps forwarding_find_gaps(const ForwardingTables *tables);
