/* What SimGrid has shown of a run's timing, as a graph.
 *
 * No rank leaves a reduction before all have entered it, so the future depends on the past only through the times of
 * those entries. Taken relative to the last entry, they are a situation. An edge records what a step did from a
 * situation; a cycle is timing that repeats. */
#pragma once

#include "solve/segment.h"

typedef struct Memo Memo;
typedef struct Node Node;

typedef struct {
  const Step *step;
  double entered; /* when the first rank entered it, counted from the last situation */
  double elapsed; /* for a reduction: when the last one did, which makes `next` a situation */
  Node *next;
} Edge;

Memo *memo_create(int ranks);
void memo_free(Memo *memo);
/* Forgets everything, since the machine has changed. */
void memo_clear(Memo *memo);

/* These follow the simulation. `entries` holds a time for each rank, and NAN for ranks that took no part. */
void memo_note_step(Memo *memo, const Step *step, double first_entry);
/* After memo_note_step() for a reduction. Returns the situation that the simulation is in. */
const Node *memo_note_situation(Memo *memo, const double *entries, double *last_entry);
/* That situation's time moves on. */
void memo_shift(Memo *memo, double duration);

/* NULL if that step was never simulated from there. */
const Edge *memo_follow(const Node *node, const Step *step);
