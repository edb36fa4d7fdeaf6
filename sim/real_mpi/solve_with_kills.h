/* A solve whose victims really die, through libesr's runtime for ULFM. */
#pragma once

#include "real_mpi/solve_with_injected_failures.h"

/* Collective over all processes, of which those beyond the job's ranks are spares. Each must have loaded the problem.
 * `injected` is the same solve with injected failures, and counts on the first process. The survivors return, and are
 * all the processes from then on. The result has only a timeline and a solution. */
bool killing_solve(const Problem *problem, const RealSolve *injected, int32_t undisturbed_iterations, RealSolve *solve,
                   GError **error);
