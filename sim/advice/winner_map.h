/* The best candidate at other failure rates and for other lengths of a solve. */
#pragma once

#include "advice/candidate.h"

/* The candidates are ranked. */
void winner_map_find(const GPtrArray *candidates, const Candidate *baseline, AdviceResult *advice);
