/* Runs the real set-up of algebraic multigrid on a sample, and notes its shapes and its costs. */
#pragma once

#include "problem/sample_problem.h"
#include "skeleton/hierarchy_shapes.h"

/* The result lies in that pool. */
SampledHierarchy sample_hierarchy(const SampleProblem *sample, Pool *pool);
