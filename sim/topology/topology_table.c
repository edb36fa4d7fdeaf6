#include "topology/topology.h"

extern const Topology topology_torus, topology_dragonfly;

static const Topology *const generated[] = {&topology_fat_tree, &topology_torus, &topology_dragonfly, NULL};

const Topology topology_slurm = {.name = "slurm"};
const Topology topology_ibnetdiscover = {.name = "ibnetdiscover"};
const Topology topology_simgrid = {.name = "simgrid", .drawing = DRAWN_AS_GRID};

const Topology *topology_at(int index)
{
  return generated[index];
}

static const Topology *find(const Topology *const *list, const char *name)
{
  while (*list && g_strcmp0((*list)->name, name) != 0)
    list++;
  return *list;
}

const Topology *topology_named(const char *name)
{
  static const Topology *const from_files[] = {&topology_slurm, &topology_ibnetdiscover, &topology_simgrid, NULL};
  return find(generated, name) ? find(generated, name) : find(from_files, name);
}
