/* The iterations that `interpolate` loses, which only the arithmetic of a whole solve shows. */
#pragma once

#include "problem/problem.h"

/* Single nodes that are lost one after another, in shares of the undisturbed iterations. */
typedef struct {
  double first, gap;
  int losses;
} LossPattern;

/* Gives them as such a share. The problem is no skeleton, and its scenario has that strategy. */
bool interpolation_cost(Problem *problem, LossPattern pattern, double *extra, GError **error);
