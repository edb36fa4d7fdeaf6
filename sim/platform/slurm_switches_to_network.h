/* Slurm's switches or blocks, whichever file defines them, and the fabric that they make. */
#pragma once

#include "platform/site_file_to_platform.h"

/* One switch or block. The lists are host lists, and may be NULL. */
typedef struct {
  const char *name, *nodes, *children;
  double speed; /* 0 if it is not given */
  int line;
} SlurmSwitch;

typedef struct SlurmTopology SlurmTopology;

SlurmTopology *slurm_topology_new(const char *path, Fabric *fabric);
void slurm_topology_free(SlurmTopology *topology);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SlurmTopology, slurm_topology_free)

bool slurm_topology_add(SlurmTopology *topology, SlurmSwitch definition, GError **error);
/* The nodes in a base block, and then in each larger one. */
bool slurm_topology_add_block_size(SlurmTopology *topology, const char *size, int line, GError **error);
/* Whether any switch so far has this one as a child. */
bool slurm_topology_lists(const SlurmTopology *topology, const char *name);
/* Connects the switches, or joins the blocks. `line` is the file's last. */
bool slurm_topology_finish(SlurmTopology *topology, bool blocks, int line, GError **error);
