/* How good an x is, judged apart from the solver. */
#pragma once

#include "problem/problem.h"

/* All are NAN if there is no x. */
typedef struct {
  double true_residual;   /* ||b - A x|| / ||b||, or ||A x|| if b = 0 */
  double scaled_residual; /* the same with each row divided by its largest entry */
  double rounding;        /* the true residual that rounding x alone may leave: u || |A| |x| || / ||b|| */
  double error;           /* the largest |x_i - 1| where b = A 1, and otherwise NAN */
} Accuracy;

/* Accepts NULL for x. */
Accuracy accuracy_of(const Problem *problem, const double *x);
