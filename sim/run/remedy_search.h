/* The settings that would have saved a run. Each is tried in a dry run before it is offered. */
#pragma once

#include "redundancy/who_holds_which_copies.h"
#include "run/reference_and_protected_solves.h"

/* Settings under which the losses of this run, and the scenario's later ones, are survived. NULL if none are known. */
char *remedy_find(const Plan *plan, const Solves *solves);
