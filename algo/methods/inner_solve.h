/* Inner solves with one factorised block a rank: PCG, or BiCGSTAB for a matrix that is unsymmetric or shows itself
 * not to be definite. */
#pragma once

#include "methods/method_common.h"

extern const InnerSolver inner_solver;

/* B_ff x_f = w among the lost ranks, while the survivors wait. Uses M, which may be NULL, if that is the right
 * factorisation of B. Collective. */
EsrStatus inner_solve_lost_rows(Matrix *B, Precond *M, const double *w, double *x);
/* Settings under which a job solves its system as such an inner solve would. */
EsrSettings inner_solve_as_outer(EsrSettings settings, bool symmetric);
/* Lines 7 and 8 of the paper's Algorithm 2: A_ff x_f = b_f - r_f - A_fs x_s, where r may be NULL. Collective. */
EsrStatus solver_rebuild_x(Solver *s, const double *r);
