/* Lifetimes from Weibull's distribution, which is given by its mean. A shape of 1 is the exponential distribution. */
#pragma once

#include <glib.h>

typedef struct {
  double mean, shape;
} Weibull;

/* A time with the mean 1. */
double draw_exponential(GRand *generator);
/* Of a new part. */
double weibull_draw(Weibull law, GRand *generator);
/* What is left of it at any moment, for a part that has long been renewed at each failure. */
double weibull_draw_rest(Weibull law, GRand *generator);

/* H(t), the failures to expect of a new part by this time, in units of its mean life, so that H(t) = t for a shape
 * of 1. It is mean (t / scale)^shape until the hazard rate meets the mean rate, and grows like t from then on. */
double weibull_cumulative_hazard(Weibull law, double time);
double weibull_time_of_hazard(Weibull law, double cumulative_hazard);
/* The share of the mean rate at which such a renewed part has its first failure, over this time. Under a shape below 1,
 * its failures come in clusters, and so first ones are fewer. */
double weibull_first_share(Weibull law, double time);
