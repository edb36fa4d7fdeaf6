/* The smoother of algebraic multigrid: two symmetric Gauss-Seidel sweeps within each rank, x += w M^-1 (b - A x), with
 * the weights 2.5 and 1.
 *
 * A sweep's diagonal also has the row's couplings to other ranks, as in Baker, Falgout, Kolev and Yang's l1 smoothers
 * (2011). All eigenvalues t of M^-1 A then lie in (0, 1], and the error shrinks by (1 - 2.5 t) (1 - t). So the cycle is
 * positive definite without any estimate. That polynomial is close to Chebyshev's of the fourth kind, and also
 * vanishes where a sweep is exact. */
#pragma once

#include "multigrid/level.h"

/* `root` has the square root of A's diagonal, for the rank's rows and then for the ghosts. */
void weighted_sweeps_prepare(Level *level, const double *root);
/* As Cycle.smooth. */
EsrStatus weighted_sweeps_smooth(Level *level, const double *b, double *x, bool first);
