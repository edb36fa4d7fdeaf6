/* The simulations behind the costs. Each takes a process of its own, and changes the problem's scenario as it needs. */
#pragma once

#include "advice/base_scenario.h"

typedef struct {
  Scenario *scenario;
  Problem *problem;
} CostSetup;

/* The whole plain solve. */
bool measure_plain_solve(CostSetup setup, PlainSolve *plain, GError **error);
/* A few iterations, before and after this switch or cable fails. */
bool measure_detour(CostSetup setup, const FailureClass *failure, double *detour, GError **error);
/* The time of the same iterations, without a failure. */
bool measure_period(CostSetup setup, double *period, GError **error);
/* Every node sends so many bytes to its partner. */
bool measure_transfer(CostSetup setup, const FatalSets *partners, double bytes, double *time, GError **error);
/* A few iterations, in which these sets of nodes are lost one after another. */
bool measure_costs(CostSetup setup, const Coupling *coupling, const NodeSet lost_sets[TIMED_LOSSES], Costs *costs,
                   GError **error);
/* The arithmetic of a whole solve, in which single nodes are lost. */
bool measure_extra(CostSetup setup, LossPattern pattern, double *extra, GError **error);
