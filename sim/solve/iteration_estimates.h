/* What a skeleton cannot know, from real solves of smaller systems. Each estimate is made once, and adds a warning to
 * the problem that says how. */
#pragma once

#include "problem/sample_problem.h"

/* Of the undisturbed solve. Loads the problem. */
bool estimate_iterations(Problem *problem, int32_t *iterations, GError **error);
/* Of an inner solve among these ranks. */
int32_t estimate_inner_iterations(Problem *problem, const bool *is_lost);
/* What `interpolate` loses to a loss after this share of the solve. */
int32_t estimate_interpolation(Problem *problem, double position);
/* The system on which that is measured. */
SampleProblem *sample_for_interpolation(const Problem *problem);
/* The warning alone, for a caller that measures on it. */
void warn_of_interpolation_sample(Problem *problem);
