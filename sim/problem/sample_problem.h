/* A system that is small enough to be solved for real, from which a skeleton learns how many iterations its own takes.
 */
#pragma once

#include "problem/problem.h"

/* Its scenario is the skeleton's in fast mode, without failures or protection, and shares all that it points to. */
typedef struct {
  Scenario scenario;
  Problem problem;
  bool borrowed; /* so does its problem */
} SampleProblem;

/* The matrix from which a loaded skeleton was made. */
SampleProblem *sample_problem_of_matrix(const Problem *problem);
/* These two have b = A 1, and a node for each rank. The first is the part of that matrix that the lost ranks have. */
SampleProblem *sample_problem_of_lost_rows(const Problem *problem, const bool *is_lost);
SampleProblem *sample_problem_of_grid(const Problem *problem, GridLayout layout);
void sample_problem_free(SampleProblem *sample);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SampleProblem, sample_problem_free)
