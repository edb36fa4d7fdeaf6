#include "solve/saved_states.h"

#include "methods/method_common.h"

#include <string.h>

/* Whenever they are full, every other one goes, and the stride doubles. */
enum { MOST_SAVED = 16, FIRST_STRIDE = 8 };

typedef struct {
  double *vectors; /* rank after rank */
  Replicated shared;
  guint visit;
} SavedState;

struct SavedStates {
  LocalJob *job;
  SavedState states[MOST_SAVED]; /* state k is of the iteration (k + 1) * stride */
  int count, most;
  int32_t stride;
  SavedState *open; /* the one that ranks are to write or read */
  bool reached;     /* rank 0 has, and so all have by the end of the step */
};

SavedStates *saved_states_create(void)
{
  return g_memdup2(&(SavedStates){.stride = FIRST_STRIDE}, sizeof(SavedStates));
}

static void drop_all(SavedStates *saved)
{
  for (int k = 0; k < MOST_SAVED; k++)
    g_clear_pointer(&saved->states[k].vectors, g_free);
  saved->count = 0;
}

void saved_states_free(SavedStates *saved)
{
  drop_all(saved);
  g_free(saved);
}

static void copy_vectors(const SavedStates *saved, int rank, EsrState state, bool saving)
{
  const int32_t *partition = saved->job->problem->partition;
  const size_t rows = (size_t)(partition[rank + 1] - partition[rank]);
  double *kept = saved->open->vectors + (size_t)partition[rank] * (size_t)state.count;
  for (int v = 0; v < state.count; v++, kept += rows)
    memcpy(saving ? kept : state.vectors[v], saving ? state.vectors[v] : kept, rows * sizeof *kept);
}

static void save(void *observer, int rank, EsrState state)
{
  SavedStates *saved = observer;
  if (state.iteration != (int64_t)(saved->count + 1) * saved->stride)
    return;
  copy_vectors(saved, rank, state, true);
  if (rank == 0) {
    saved->open->shared = *(const Replicated *)state.scalars;
    saved->reached = true;
  }
}

static size_t doubles_of(const LocalJob *job)
{
  return (size_t)job->problem->A->rows * (size_t)job->settings.method->vectors;
}

static void open_next(SavedStates *saved)
{
  SavedState *states = saved->states;
  if (saved->count == saved->most) {
    for (int k = 0; k < saved->most / 2; k++) {
      const SavedState dropped = states[k];
      states[k] = states[2 * k + 1];
      states[2 * k + 1] = dropped;
    }
    saved->count /= 2;
    saved->stride *= 2;
  }
  saved->open = &states[saved->count];
  if (!saved->open->vectors)
    saved->open->vectors = g_new(double, doubles_of(saved->job));
}

void saved_states_watch(SavedStates *saved, LocalJob *job, double bytes)
{
  saved->most = 2 * (int)fmin(bytes / (double)(doubles_of(job) * sizeof(double)) / 2, MOST_SAVED / 2.0);
  if (saved->most <= 0)
    return;
  saved->job = job;
  job->observe = save;
  job->observer = saved;
  open_next(saved);
}

void saved_states_note_visit(SavedStates *saved, guint visit)
{
  if (!saved->reached)
    return;
  saved->reached = false;
  saved->states[saved->count++].visit = visit;
  open_next(saved);
}

static void restore(void *observer, int rank, EsrState state)
{
  SavedStates *saved = observer;
  copy_vectors(saved, rank, state, false);
  *(Replicated *)state.scalars = saved->open->shared;
  if (rank == 0)
    saved->reached = true;
}

bool saved_states_resume(SavedStates *saved, LocalJob *job, int32_t iteration)
{
  const int usable = MIN(iteration / saved->stride, saved->count);
  if (usable <= 0) {
    drop_all(saved);
    return false;
  }
  saved->open = &saved->states[usable - 1];
  saved->job = job;
  job->observe = restore;
  job->observer = saved;
  return true;
}

bool saved_states_resumed(SavedStates *saved, guint *visit)
{
  if (!saved->reached)
    return false;
  *visit = saved->open->visit;
  saved->job->observe = NULL;
  drop_all(saved);
  return true;
}
