/* From measured candidates to the result. */
#pragma once

#include "advice/candidate.h"

/* Ranks them. There must be at least one. `winner` gets the first as a scenario. */
Result *ranking_make(GPtrArray *candidates, Candidate *baseline, bool searched, char **winner, GError **error);
