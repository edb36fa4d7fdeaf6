/* Where a rank's copies go: its backups d_ik, and the extra elements R_ik for each. */
#pragma once

#include "linalg/halo_exchange.h"

struct Placement {
  const char *name;
  bool by_domain;        /* copies lie in different failure domains, and not only on different nodes */
  bool neighbours_first; /* backups are ranks that get a message anyway, as far as there are any */
  bool minimal;          /* no element gets more copies than it lacks; otherwise the paper's rule applies */
};

extern const Placement placement_ring, placement_sparsity, placement_topology;

/* Channel k - 1 of the result holds d_ik and R_ik, which may be empty; the channels are not sorted by peer. `sends`
 * holds the sets S_ik. There are fewer backups than copies only if too few nodes or domains are left. */
Channels placement_plan(const Rank *rank, Pool *pool, Channels sends);
