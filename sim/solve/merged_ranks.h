/* The iterations of many small ranks, computed by a few large ones.
 *
 * A rank with some dozens of rows spends nine tenths of its time on its messages, its bookkeeping and their cache
 * misses. A merged rank has the rows of many, and runs the same method on them without any of that. It keeps their
 * diagonal blocks apart, and sums a dot product rank by rank in the order of the reduction. So the bits are theirs.
 *
 * Large ranks are merged too if their blocks are equal, since those can then be solved together. */
#pragma once

#include "methods/method_common.h"
#include "problem/problem.h"

typedef struct MergedRanks MergedRanks;

/* Returns NULL unless the method and the preconditioner allow it, it pays, and there is memory to spare. The ranks' own
 * set-up must have succeeded before they first resume. */
MergedRanks *merged_ranks_create(const Problem *problem, const EsrSettings *settings);
void merged_ranks_free(MergedRanks *merged);

/* The present state, with the rows of all ranks. It holds until the next of these calls. */
const State *merged_ranks_state(const MergedRanks *merged);
/* Takes its essential vectors and its scalars. */
void merged_ranks_resume(MergedRanks *merged, const State *whole);
/* Gives back the memory of their states, until they resume. */
void merged_ranks_discard(const MergedRanks *merged);
/* Returns false, and leaves no state, if no whole iteration follows. */
bool merged_ranks_iterate(MergedRanks *merged);
