/* Whole states of a solve at equal distances. Whenever they are full, every other one goes, and the distance doubles.
 */
#pragma once

#include "methods/method_common.h"

#include <glib.h>

enum { MOST_THINNED = 16 };

/* Its vectors have the rows of all ranks. */
typedef struct {
  State state;
  guint visit; /* for its user */
} WholeState;

typedef struct {
  size_t rows;
  int vectors, most, count;
  int32_t origin, stride;
  WholeState at[MOST_THINNED]; /* state k is of the iteration origin + (k + 1) * stride */
} ThinnedStates;

/* As many as fit `bytes`, and no more than `most`, which is even. That may be none. */
ThinnedStates thinned_make(size_t rows, int vectors, int most, double bytes);
void thinned_clear(ThinnedStates *states);
/* Forgets them, but keeps their memory. */
void thinned_restart(ThinnedStates *states, int32_t origin);

/* The iteration whose state is wanted next, or -1. */
int64_t thinned_wanted(const ThinnedStates *states);
/* Room for that. It counts from thinned_keep() on. */
WholeState *thinned_room(ThinnedStates *states);
void thinned_keep(ThinnedStates *states);
/* The latest up to that iteration, or NULL. */
WholeState *thinned_latest(ThinnedStates *states, int32_t iteration);

/* Gives a state without any its vectors. */
void whole_state_allocate(State *whole, size_t rows, int vectors);
/* Keeps the vectors, but neither their values nor their pages. */
void whole_state_discard(const State *whole);
void whole_state_clear(State *whole);
/* Copies the first so many vectors from rows[0] up to rows[1] into a whole state, or out of it. */
void whole_state_copy(const State *whole, int vectors, const int32_t *rows, double *const *own, bool into_whole);
