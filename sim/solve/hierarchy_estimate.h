/* The hierarchy of algebraic multigrid, which a skeleton cannot build. */
#pragma once

#include "problem/problem.h"

/* Gives a loaded skeleton its levels from a real set-up, once and with a warning. Does nothing for any other problem or
 * preconditioner. */
void estimate_hierarchy(Problem *problem);
