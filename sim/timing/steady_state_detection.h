/* What the engine has shown of a run's timing, as a graph.
 *
 * No rank leaves a reduction before all have entered it, so the future depends on the past only through the times of
 * those entries. Taken relative to the last entry, they are a situation. An edge records what a step did from a
 * situation; a cycle is timing that repeats.
 *
 * A rank that enters earlier than the reduction takes holds nobody up, so how much earlier makes no difference. And
 * where a reduction takes less than the tolerance, neither does which reduction it is.
 *
 * Under noise, the offsets never repeat, and count for little beside it. A situation is then only a place among the
 * steps, and an edge has a timing for each sample of the noise. Without noise, all samples are number 0. */
#pragma once

#include "solve/steps_between_losses.h"

typedef struct Cycles Cycles;
typedef struct CycleNode CycleNode;

typedef struct {
  double entered;  /* when the first rank entered it, counted from the last situation */
  double elapsed;  /* for a reduction: when the last one did, which makes `next` a situation */
  CycleNode *next; /* NULL for a timing that is not known */
} CycleTiming;

/* A situation also counts as an earlier one if its entries are off by no more than `tolerance` times the time since.
 * The cycle that this closes is then off by no more than that share, and timing that never quite repeats is averaged
 * over as many iterations as its noise calls for. */
Cycles *cycles_create(int ranks, double tolerance, bool noisy);
void cycles_free(Cycles *cycles);
/* Forgets everything, since the machine has changed. */
void cycles_clear(Cycles *cycles);

/* These follow the simulation. `entries` holds a time for each rank, and NAN for ranks that took no part. */
void cycles_note_step(Cycles *cycles, const Step *step, int32_t sample, double first_entry);
/* After cycles_note_step() for the end of a reduction. `trail` stands for the steps from its start to there, which for
 * a `blocking` one are itself alone. Returns the situation that the simulation is in. */
const CycleNode *cycles_note_situation(Cycles *cycles, uint64_t trail, bool blocking, const double *entries,
                                       double *last_entry);
/* A rank leaves that blocking reduction. */
void cycles_note_exit(Cycles *cycles, double time);
/* That situation's time moves on. */
void cycles_shift(Cycles *cycles, double duration);

/* NULL if that step was never simulated from there with that sample. One that is negative never was. */
const CycleTiming *cycles_follow(const CycleNode *node, const Step *step, int32_t sample);
