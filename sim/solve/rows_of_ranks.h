/* The rows of consecutive ranks, as one local matrix. */
#pragma once

#include "linalg/csr.h"
#include "problem/problem.h"

/* Without a `target`, their diagonal blocks. With one, all other entries, with the columns of the whole matrix: then
 * rows without any are left out, and `target` gets the place of the others. */
Csr rows_of_ranks(const Problem *problem, Pool *pool, int first, int end, int32_t *target);
