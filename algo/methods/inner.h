/* Inner solves: PCG, or BiCGSTAB for an unsymmetric matrix, with one factorised block a rank. */
#pragma once

#include "precond/precond.h"

extern const InnerSolver inner_solver;

/* B_ff x_f = w among the lost ranks, while the survivors wait. Uses M, which may be NULL, if that is the right
 * factorisation of B. Collective. */
EsrStatus inner_solve_lost_rows(Matrix *B, Precond *M, const double *w, double *x);
