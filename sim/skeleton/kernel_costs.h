/* What a rank's kernels take. That is not modelled a second time: the solver's own set-up runs, and is counted. */
#pragma once

#include "linalg/skeleton.h"

/* For one of the ranks of a real input. */
MatrixCost kernel_costs_of_matrix(const EsrInput *input, int ranks, int rank);
FactorCost kernel_costs_of_factor(const EsrInput *input, int ranks, int rank, bool exact, bool definite);

/* a + t (b - a), which is exact for whole numbers. */
MatrixCost matrix_cost_between(MatrixCost a, MatrixCost b, double t);
FactorCost factor_cost_between(FactorCost a, FactorCost b, double t);
/* Of rows that are built like those, but have these counts. */
MatrixCost matrix_cost_scaled(MatrixCost like, MatrixCounts counts);
