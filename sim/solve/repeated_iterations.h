/* Iterations have the same steps, except near a stored state. So where their numbers are not needed, as in a skeleton,
 * or come from merged ranks, a job's ranks run only until each kind of iteration has been seen once. Then they stay
 * behind while the segment grows by repetition. Before a loss or the end, they catch up: they jump to a later
 * iteration, and run only those on which a recovery can depend. */
#pragma once

#include "solve/merged_iterations.h"
#include "solve/steps_between_losses.h"

/* By how many iterations are left until a state is stored: none, one, two, or more. */
enum { ITERATION_KINDS = 4 };

/* Of one segment. All zero is right for one that has just begun. */
typedef struct {
  guint reached; /* the visit at which the ranks stand */
  guint noted;   /* the visits that have been looked at */
  int seen;      /* the iterations among them */
  int32_t iteration;
  guint began; /* the first visit of that last iteration */
  struct {
    guint first, count;
  } visits[ITERATION_KINDS]; /* of a whole one of each kind */
} Repeats;

/* Appends the visit that follows the last, if that is known without the ranks. `merged` is NULL for a skeleton. */
bool repeats_extend(Repeats *repeats, Segment *segment, const EsrSettings *settings, MergedIterations *merged);
/* Takes the ranks from one visit of the segment to a later one, with no recovery in between. */
void repeats_catch_up(Lockstep *lockstep, LocalJob *job, MergedIterations *merged, const Segment *segment, guint from,
                      guint to);
/* The earliest iteration whose state repeats_catch_up() asks of merged ranks on its way to the target. It is negative
 * if the target is so early that the ranks go there by themselves. */
int32_t repeats_first_sought(const EsrSettings *settings, int32_t target);
