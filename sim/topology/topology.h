/* A kind of network. Other code knows a topology by its traits alone. */
#pragma once

#include "topology/graph.h"

/* How a report draws it. */
typedef enum {
  DRAWN_BY_LEVELS, /* suits any network */
  DRAWN_AS_GRID,   /* each node has a switch of its own, and the sizes are those of a grid */
  DRAWN_AS_CIRCLE  /* it has groups, and the same number of nodes on each switch */
} Drawing;

/* A network that is read from a file has only a name. */
struct Topology {
  const char *name;

  /* The key of [platform] that lists its sizes; how many it takes, or 0 for any number; and what one of them counts,
   * for messages. `latency` and `bandwidth` have one value for each size. */
  const char *size_key;
  int size_count;
  const char *size_noun;
  bool is_tree;      /* the sizes are the children on each level, and it takes `up` and `cables` too */
  bool is_direct;    /* each node has a switch of its own, so the network has no leaves to spread a job over */
  bool has_limiters; /* it takes `limiter` */
  Drawing drawing;

  /* wires[k] goes with size[k]. It refuses a shape that it cannot have, with only the cause as its error. */
  Graph *(*generate)(Shape shape, const Wire *wires, GError **error);

  /* The rest may be NULL. */

  /* Appends a shortest route between two different nodes to `hops`. Where it returns false, as it does if damage is in
   * its way, the router searches for one. */
  bool (*route)(const Graph *graph, Damage damage, int32_t from, int32_t to, GArray *hops);
  /* How many consecutive switches make a group that scenarios can name. */
  int32_t (*group_size)(const Shape *shape);
  /* The `topology` of SimGrid's <cluster> for it. The function appends the `topo_parameters` and returns the cluster's
   * one kind of cable, or NULL if no cluster is like this graph. It may say how SimGrid's routes will differ. Without a
   * cluster, an export lists every link. */
  const char *simgrid_name;
  const Wire *(*describe_for_simgrid)(const Graph *graph, GString *parameters, const char **difference);
};

/* The default, and those that are read from files. The last has nodes only, and SimGrid routes between them. */
extern const Topology topology_fat_tree, topology_slurm, topology_ibnetdiscover, topology_simgrid;

/* The topologies that can be generated, and then NULL. */
const Topology *topology_at(int index);
/* Of any kind. NULL for an unknown name. */
const Topology *topology_named(const char *name);
