#include "solve/thinned_states.h"

#include "base/huge_pages.h"

#include <math.h>
#include <string.h>

enum { FIRST_STRIDE = 8 };
/* Vectors at equal offsets in their pages would evict each other from the caches. */
enum { PAGE_ROWS = 512, STAGGER_ROWS = 72 };

ThinnedStates thinned_make(size_t rows, int vectors, int most, double bytes)
{
  const double pairs = bytes / ((double)rows * vectors * sizeof(double)) / 2;
  return (ThinnedStates){rows, vectors, 2 * (int)fmin(pairs, most / 2.0), .stride = FIRST_STRIDE};
}

void thinned_clear(ThinnedStates *states)
{
  for (int k = 0; k < MOST_THINNED; k++)
    whole_state_clear(&states->at[k].state);
  states->count = 0;
}

void thinned_restart(ThinnedStates *states, int32_t origin)
{
  states->count = 0;
  states->origin = origin;
  states->stride = FIRST_STRIDE;
}

int64_t thinned_wanted(const ThinnedStates *states)
{
  return states->most > 0 ? states->origin + (int64_t)(states->count + 1) * states->stride : -1;
}

WholeState *thinned_room(ThinnedStates *states)
{
  whole_state_allocate(&states->at[states->count].state, states->rows, states->vectors);
  return &states->at[states->count];
}

void thinned_keep(ThinnedStates *states)
{
  if (++states->count < states->most)
    return;
  for (int k = 0; k < states->most / 2; k++) {
    const WholeState dropped = states->at[k];
    states->at[k] = states->at[2 * k + 1];
    states->at[2 * k + 1] = dropped;
  }
  states->count /= 2;
  states->stride *= 2;
}

WholeState *thinned_latest(ThinnedStates *states, int32_t iteration)
{
  const int usable = iteration < states->origin ? 0 : MIN((iteration - states->origin) / states->stride, states->count);
  return usable > 0 ? &states->at[usable - 1] : NULL;
}

void whole_state_allocate(State *whole, size_t rows, int vectors)
{
  if (whole->vector)
    return;
  const size_t stride = (rows + PAGE_ROWS - 1) / PAGE_ROWS * PAGE_ROWS + STAGGER_ROWS;
  whole->vector = g_new(double *, (size_t)vectors);
  whole->vector[0] = huge_new((size_t)vectors * stride * sizeof(double));
  for (int v = 1; v < vectors; v++)
    whole->vector[v] = whole->vector[v - 1] + stride;
}

void whole_state_discard(const State *whole)
{
  if (whole->vector)
    huge_discard(whole->vector[0]);
}

void whole_state_clear(State *whole)
{
  if (whole->vector)
    huge_free(whole->vector[0]);
  g_clear_pointer(&whole->vector, g_free);
}

void whole_state_copy(const State *whole, int vectors, const int32_t *rows, double *const *own, bool into_whole)
{
  for (int v = 0; v < vectors; v++) {
    double *kept = whole->vector[v] + rows[0];
    memcpy(into_whole ? kept : own[v], into_whole ? own[v] : kept, (size_t)(rows[1] - rows[0]) * sizeof *kept);
  }
}
