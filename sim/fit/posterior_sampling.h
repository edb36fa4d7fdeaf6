/* The most probable values of a few unknowns, and draws from their distribution. All are seeded, and scaled so that
 * their prior is a standard normal distribution. */
#pragma once

#include "base/list.h"

enum { MOST_PARAMETERS = 7 };

typedef struct {
  double at[MOST_PARAMETERS];
} Parameters;

typedef struct {
  Parameters best;
  double cost; /* of those: the negative logarithm of their density, up to a constant */
  LIST(Parameters) draws;
} Posterior;

/* `misfit` is the negative logarithm of the likelihood. The caller frees draws.at. */
Posterior posterior_sample(int count, double (*misfit)(const void *data, Parameters parameters), const void *data);
