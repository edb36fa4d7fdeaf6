/* The parts of the result of plan. */
#pragma once

#include "redundancy/who_holds_which_copies.h"

/* Refuses a platform on which one of its messages has no route. */
bool plan_check_routes(const Plan *plan, Network *network, GError **error);
/* These fill their parts of a result. */
void plan_find_bounds(const Plan *plan, Network *network, PlanResult *result);
void plan_find_link_bounds(const Plan *plan, Network *network, PlanResult *result);
void plan_find_costs(const Plan *plan, PlanResult *result);
void plan_find_guarantees(const Plan *plan, PlanResult *result);
