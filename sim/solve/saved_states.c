#include "solve/saved_states.h"

#include "solve/thinned_states.h"

struct SavedStates {
  LocalJob *job;
  ThinnedStates states;
  WholeState *open; /* the one that ranks are to write or read */
  bool reached;     /* rank 0 has, and so all have by the end of the step */
};

SavedStates *saved_states_create(void)
{
  return g_memdup2(&(SavedStates){.states = thinned_make(1, 1, 0, 0)}, sizeof(SavedStates));
}

void saved_states_free(SavedStates *saved)
{
  thinned_clear(&saved->states);
  g_free(saved);
}

static void copy_vectors(const SavedStates *saved, int rank, EsrState state, bool saving)
{
  whole_state_copy(&saved->open->state, state.count, &saved->job->problem->partition[rank], state.vectors, saving);
}

static void save(void *observer, int rank, EsrState state)
{
  SavedStates *saved = observer;
  if (state.iteration != thinned_wanted(&saved->states))
    return;
  copy_vectors(saved, rank, state, true);
  if (rank == 0) {
    saved->open->state.shared = *(const Replicated *)state.scalars;
    saved->reached = true;
  }
}

void saved_states_watch(SavedStates *saved, LocalJob *job, double bytes)
{
  saved->states = thinned_make((size_t)job->problem->A->rows, job->settings.method->vectors, MOST_THINNED, bytes);
  if (saved->states.most == 0)
    return;
  saved->job = job;
  job->observe = save;
  job->observer = saved;
  saved->open = thinned_room(&saved->states);
}

void saved_states_note_visit(SavedStates *saved, guint visit)
{
  if (!saved->reached)
    return;
  saved->reached = false;
  saved->open->visit = visit;
  thinned_keep(&saved->states);
  saved->open = thinned_room(&saved->states);
}

static void restore(void *observer, int rank, EsrState state)
{
  SavedStates *saved = observer;
  copy_vectors(saved, rank, state, false);
  *(Replicated *)state.scalars = saved->open->state.shared;
  if (rank == 0)
    saved->reached = true;
}

bool saved_states_resume(SavedStates *saved, LocalJob *job, int32_t iteration)
{
  saved->open = thinned_latest(&saved->states, iteration);
  if (!saved->open) {
    thinned_clear(&saved->states);
    return false;
  }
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
  thinned_clear(&saved->states);
  return true;
}
