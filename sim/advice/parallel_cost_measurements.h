/* Hands the simulations that candidates need to workers. */
#pragma once

#include "advice/candidate.h"

/* Gives these new candidates their costs and their estimate, or a refusal. Measures the base scenario too, the first
 * time. */
bool measurement_tasks_run(BaseScenario *base, GPtrArray *candidates, int jobs, GError **error);
