/* The ranks that are left of a job under rebalancing, numbered anew, and their problem. */
#pragma once

#include "problem/rebalanced_problem.h"
#include "runtime/runtime.h"

typedef struct {
  RebalancedProblem *rebalanced;
  EsrRoster roster;
} Survivors;

/* Of the first roster's ranks, all that are not `gone`. There must be one. */
Survivors *survivors_create(const Problem *problem, const EsrRoster *first, const bool *gone);
void survivors_free(gpointer data);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Survivors, survivors_free)
