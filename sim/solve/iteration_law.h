/* How the iterations of a solve grow with its grid, and the smaller grids on which that is measured.
 *
 * With n points along an axis, the condition number of these matrices grows as n^2, also under a preconditioner that
 * stays within a point or a pattern. With exact blocks, P of them along an axis, it grows as n P. A Krylov method's
 * iterations grow with its square root, and a stationary method's with the number itself: with x = n, x = sqrt(n P) or
 * x = n^2. That holds for geometric multigrid too, whose coarsest grid is only smoothed. Algebraic multigrid has
 * x = log n. On grids that can be solved they still grow more slowly. So a power q <= 1 is fitted to the samples, of
 * which the largest has y_0 iterations at x_0:
 *
 *     iterations = y_0 (x / x_0)^q    up to x = 3 x_0,
 *
 * and from there on they follow that curve's tangent, which makes them linear in x.
 *
 * For unequal axes, 1 / n^2 is the mean of that over the axes, and P is the largest. */
#pragma once

#include "problem/grid_layout.h"

enum { MOST_SAMPLE_GRIDS = 3, POWER_LAW_REACH = 3 };

typedef struct {
  int count;
  GridLayout at[MOST_SAMPLE_GRIDS]; /* the largest first */
  int levels;                       /* that geometric multigrid is to have on them */
} SampleGrids;

typedef struct {
  const char *name; /* of x */
  double exponent;  /* of n in x, or 0 for its logarithm */
} Growth;

Growth iteration_growth(const EsrSettings *settings);
/* x for that grid. */
double iteration_variable(const EsrSettings *settings, GridLayout grid);
/* Of the iterations y on samples with those x. */
double iteration_power(const double *x, const double *y, int count);
/* How many times as many they are at that multiple of x_0. */
double iteration_factor(double power, double multiple);
/* Grids of a like shape, and in like boxes, that take a second or so to solve. A grid that small is its own sample. */
SampleGrids sample_grids_for(const EsrSettings *settings, GridLayout grid);
/* One such grid, with boxes as close to the real ones as it has room for. */
GridLayout sample_grid_for_hierarchy(const EsrSettings *settings, GridLayout grid);
