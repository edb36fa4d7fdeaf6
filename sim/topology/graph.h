/* The network behind every platform: nodes, switches, and the cables between them.
 *
 * Vertices count the nodes first, and then the switches. A hop is one direction of a cable: 2 * cable leads from its
 * end 0 to its end 1, and 2 * cable + 1 leads back. Nodes never forward. */
#pragma once

#include "base/error.h"
#include "base/limits.h"
#include "base/list.h"

typedef struct Topology Topology;

/* What a generator was given. Only a tree uses `up` and `cables`. */
typedef struct {
  int count;
  int32_t size[MAX_LEVELS], up[MAX_LEVELS], cables[MAX_LEVELS];
} Shape;

typedef struct {
  double latency, bandwidth;
} Wire;

typedef struct {
  int32_t end[2]; /* a node can only be end 0 */
  Wire wire;
  bool inside;             /* leads to the node's own switch, and holds nothing back unless it is slowed */
  int32_t parallel, width; /* derived: its number among the `width` cables between these two ends */
} Cable;

/* How an InfiniBand subnet knows one end of a cable. A switch's ports share its GUID and LID. 0 is not known. */
typedef struct {
  uint64_t guid;
  int32_t lid, number;
} PortAddress;

typedef struct {
  const Topology *topology;
  Shape shape;
  int32_t nodes, vertices;
  LIST(Cable) cables;
  /* The rest is derived by graph_finish(). The exits of a vertex are its hops that lead to switches, ascending. */
  int32_t *first_exit, *exits;
  /* A vertex's level is its distance from the nearest node, so leaves are level 1; but see graph_set_levels(). */
  int32_t levels;
  int32_t *level, *place; /* for each vertex: its level, and its index there */
  int32_t *first_on_level, *by_level;
} Graph;

Graph *graph_new(const Topology *topology, int32_t nodes, int32_t switches);
void graph_connect(Graph *graph, int32_t from, int32_t to, Wire wire);
/* After the last cable. */
void graph_finish(Graph *graph);
/* After that: moves the switches whose entry is not 0 to that level, where they count last. */
void graph_set_levels(Graph *graph, const int32_t *levels);
void graph_free(Graph *graph);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Graph, graph_free)

static inline int32_t graph_cable_count(const Graph *graph)
{
  return (int32_t)graph->cables.count;
}

static inline bool graph_has_switches(const Graph *graph)
{
  return graph->vertices > graph->nodes;
}

static inline int32_t graph_width(const Graph *graph, int32_t level)
{
  return graph->first_on_level[level + 1] - graph->first_on_level[level];
}

static inline int32_t graph_vertex_at(const Graph *graph, int32_t level, int32_t place)
{
  return graph->by_level[graph->first_on_level[level] + place];
}

static inline int32_t hop_tail(const Graph *graph, int32_t hop)
{
  return graph->cables.at[hop / 2].end[hop % 2];
}

static inline int32_t hop_head(const Graph *graph, int32_t hop)
{
  return hop_tail(graph, hop ^ 1);
}

/* Points `hop` at each exit of a vertex in turn. */
#define FOR_EXITS(hop, graph, vertex)                                       \
  for (const int32_t *(hop) = (graph)->exits + (graph)->first_exit[vertex]; \
       (hop) < (graph)->exits + (graph)->first_exit[(vertex) + 1]; (hop)++)

/* The hop on that one of the parallel cables between two vertices, or -1. */
int32_t graph_find_hop(const Graph *graph, int32_t from, int32_t to, int32_t parallel);
/* For each vertex, the links on a shortest path from that node, or INT32_MAX. The caller frees them. */
int32_t *graph_distances_from(const Graph *graph, int32_t node);
/* The place of the leaf at a node's first cable. Without switches, each node stands for a leaf of its own. */
int32_t graph_leaf_of(const Graph *graph, int32_t node);

/* What is broken or slow. The arrays are NULL for a network that is whole. */
typedef struct {
  bool *vertex_down, *cable_down;
  double *cable_factor;
} Damage;

/* With arrays, and nothing broken. */
Damage damage_new(const Graph *graph);
Damage damage_copy(const Graph *graph, Damage damage);
void damage_clear(Damage *damage);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Damage, damage_clear)

static inline bool cable_works(const Graph *graph, Damage damage, int32_t cable)
{
  const int32_t *end = graph->cables.at[cable].end;
  return !damage.cable_down || !(damage.cable_down[cable] || damage.vertex_down[end[0]] || damage.vertex_down[end[1]]);
}

static inline Wire cable_wire(const Graph *graph, Damage damage, int32_t cable)
{
  const Wire wire = graph->cables.at[cable].wire;
  const double factor = damage.cable_factor ? damage.cable_factor[cable] : 1;
  return (Wire){wire.latency * factor, wire.bandwidth / factor};
}
