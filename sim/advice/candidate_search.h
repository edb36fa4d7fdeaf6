/* The candidates for a scenario that lists none. */
#pragma once

#include "advice/candidate.h"

/* Adds them, measured. A key of the protection that --set gives is not searched. */
bool candidate_search(BaseScenario *base, const Config *config, int jobs, GPtrArray *candidates, GError **error);
/* Whether the scenario leaves open all that the baseline chooses. */
bool candidate_search_is_free(const Config *config);
