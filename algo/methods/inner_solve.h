/* Inner solves with one factorised block a rank: PCG, or BiCGSTAB for a matrix that is unsymmetric or shows itself
 * not to be definite. */
#pragma once

#include "precond/precond.h"

extern const InnerSolver inner_solver;

/* B_ff x_f = w among the lost ranks, while the survivors wait. Uses M, which may be NULL, if that is the right
 * factorisation of B. Collective. */
EsrStatus inner_solve_lost_rows(Matrix *B, Precond *M, const double *w, double *x);
