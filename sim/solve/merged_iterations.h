/* The iterations that follow from one state of a job, as far as merged ranks have computed them. The job's own ranks
 * can stay behind meanwhile, and later take any of those states. */
#pragma once

#include "solve/run_ranks_in_lockstep.h"

typedef struct MergedIterations MergedIterations;

/* NULL unless merged ranks suit the problem, which must be loaded. It keeps states of at most `bytes`: recent
 * ones, and for a solve that is `revisited` or rolls back, first of all some from its whole length. */
MergedIterations *merged_iterations_create(const Problem *problem, const EsrSettings *settings, double bytes,
                                           bool revisited);
void merged_iterations_free(MergedIterations *merged);

/* lockstep_advance() without a loss, outside a recovery. If the ranks come to a new iteration and there is no first
 * state yet, theirs becomes that. */
void merged_iterations_watch(MergedIterations *merged, Lockstep *lockstep, LocalJob *job);
bool merged_iterations_have_begun(const MergedIterations *merged);
/* Gets ready for ranks that will seek that iteration and then only later ones. Its state becomes the first, and
 * the memory of all others goes. */
void merged_iterations_settle(MergedIterations *merged, int32_t iteration);
/* After a loss. */
void merged_iterations_forget(MergedIterations *merged);

/* Whether that iteration follows from the first state and runs to its end. Gives the residual that it begins with. */
bool merged_iterations_have(MergedIterations *merged, int32_t iteration, double *residual);
/* Makes ready the state that such an iteration begins with. Returns false for any other. */
bool merged_iterations_seek(MergedIterations *merged, int32_t iteration);
/* Puts that in the place of a rank's own. */
void merged_iterations_give(const MergedIterations *merged, int rank, EsrState state);
