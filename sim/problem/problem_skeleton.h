/* Which skeleton a scenario gets. */
#pragma once

#include "problem/problem.h"
#include "skeleton/sources.h"

/* Whether it follows from a generator's grid and the partition alone. */
bool skeleton_needs_no_matrix(const Scenario *scenario);
/* For any other, before its matrix is loaded: refuses one that is too large, or that cannot be refined. */
bool problem_skeleton_check_matrix(const Problem *problem, GError **error);
/* For the first kind of scenario; and for the second, once its matrix is distributed. */
bool problem_skeleton_of_grid(Problem *problem, GError **error);
bool problem_skeleton_of_matrix(Problem *problem, GError **error);
/* Adds what a solve needs beyond a plan, and refuses what the solver cannot take. */
bool problem_skeleton_complete(Problem *problem, GError **error);

/* Its dimensions are 0 if nothing says what they are. */
Refinement scenario_refinement(const Scenario *scenario);
