/* Whether geometric multigrid can serve a scenario, and with how many levels. */
#pragma once

#include "problem/problem.h"

/* Both do nothing for another preconditioner. The first needs only the scenario, and the second the layout. */
bool multigrid_check(const Scenario *scenario, GError **error);
void multigrid_warn_of_levels(Problem *problem);
