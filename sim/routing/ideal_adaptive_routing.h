/* Routes that even out the load of flows that run together, as a perfect adaptive routing over shortest paths would. */
#pragma once

#include "routing/router.h"

typedef struct {
  int32_t from, to; /* different nodes */
  double bytes;
} Demand;

/* Reorders `demands`. Those of one pair go together. No cable ends up busy for longer than the busiest one is under the
 * router's own routes. The caller owns the result. */
Routes *balance_routes(Router *router, GArray *demands);
