/* The same system, with its rows in the same order, cut anew for the ranks that are left. */
#pragma once

#include "problem/problem.h"

typedef struct {
  Scenario scenario; /* only its number of ranks differs */
  Problem problem;   /* it borrows all but its partition and its skeleton */
} RebalancedProblem;

/* They get even shares of the rows, or of the nonzeros if the first partition has gone by those. */
RebalancedProblem *rebalanced_problem_create(const Problem *problem, int32_t ranks);
void rebalanced_problem_free(RebalancedProblem *rebalanced);
/* The fullest rank's share of those, over the mean. */
double rebalanced_problem_imbalance(const RebalancedProblem *rebalanced);
