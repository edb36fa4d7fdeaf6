/* One factor with several right-hand sides, each in a lane of a vector. The bits are those of factor_solve(). */
#pragma once

#include "linalg/triangular_solve.h"

enum { FACTOR_LANES = 4 };

typedef struct {
  const Factor *factor;
  const int32_t *place; /* for each row, its pivot */
} LaneFactor;

LaneFactor lane_factor_of(Pool *pool, const Factor *factor);
/* out[k] = M^-1 in[k] for each lane. It charges no work, and `room` must hold as many vectors. */
void lane_factor_solve(LaneFactor lanes, const double *const *in, double *const *out, double *room);
