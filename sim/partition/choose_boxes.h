/* The process grid and the blocks of a scenario that names none. */
#pragma once

#include "runtime/boxes.h"

#include <stdbool.h>

/* "4x4x8", or "4x4" in two dimensions. */
char *triple_text(Triple triple, int dimensions);

/* These set `count` to a multiple of `block` with `ranks` boxes, and return false if there is none. The first cuts
 * `points` into boxes of the least surface, none of them empty. For the second, `points` is one box, and the whole grid
 * gets the least surface. */
bool boxes_choose_cuts(Boxes *boxes, int32_t ranks);
bool boxes_choose_repeats(Boxes *boxes, int dimensions, int32_t ranks);
/* Sets `block` to the one of so many boxes that sends the least to other blocks. Their number must divide the ranks. */
void boxes_choose_block(Boxes *boxes, int32_t ranks_per_node);
