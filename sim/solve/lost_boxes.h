/* The grid on which lost ranks solve their system, as far as its iterations are concerned. */
#pragma once

#include "problem/problem.h"

/* For the skeleton of a grid: the box around the largest group of these ranks that exchange elements, cut as they cut
 * it. Consecutive rows count as boxes of whole planes or lines. */
GridLayout lost_boxes(const Problem *problem, const bool *is_lost);
/* The same as if all ranks were lost: the whole grid, with slabs as boxes. */
GridLayout all_boxes(const Problem *problem);
