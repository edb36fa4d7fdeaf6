/* The losses whose recoveries are timed for a candidate. It survives each of them. */
#pragma once

#include "advice/candidate.h"

/* One node; two that are not coupled; and the smallest and the largest coupled group, of the failures and of two or
 * three consecutive nodes. Any but the first may be empty. */
void losses_to_time(const Candidate *candidate, NodeSet lost_sets[TIMED_LOSSES]);
