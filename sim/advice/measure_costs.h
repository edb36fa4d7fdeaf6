/* The simulations behind the costs. Each takes a process of its own, and changes the problem's scenario as it needs. */
#pragma once

#include "advice/base_scenario.h"

typedef struct {
  Scenario *scenario;
  Problem *problem;
} CostSetup;

/* The whole plain solve. */
bool measure_baseline(CostSetup setup, Baseline *baseline, GError **error);
/* A few iterations, before and after this switch or cable fails. */
bool measure_detour(CostSetup setup, const FailureClass *failure, double *detour, GError **error);
/* A few iterations, in which these sets of nodes are lost one after another. */
bool measure_costs(CostSetup setup, const Coupling *coupling, const NodeSet lost_sets[TIMED_LOSSES], Costs *costs,
                   GError **error);
/* The arithmetic of a whole solve, in which single nodes are lost. */
bool measure_extra(CostSetup setup, LossPattern pattern, double *extra, GError **error);
