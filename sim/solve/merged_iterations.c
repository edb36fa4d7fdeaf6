#include "solve/merged_iterations.h"

#include "base/list.h"
#include "solve/merged_ranks.h"
#include "solve/thinned_states.h"

/* To go back takes up to half of the iterations again. */
enum { MOST_KEPT = 4 };

struct MergedIterations {
  const Problem *problem;
  MergedRanks *ranks;
  State first;
  ThinnedStates later;
  LIST(double) residuals; /* of the whole iterations from the first state on */
  bool begun, ended;
  int32_t at; /* the iteration at whose start the merged ranks stand, or -1 */
};

MergedIterations *merged_iterations_create(const Problem *problem, const EsrSettings *settings, double bytes)
{
  MergedRanks *ranks = merged_ranks_create(problem, settings);
  if (!ranks)
    return NULL;
  MergedIterations *merged = g_new(MergedIterations, 1);
  *merged = (MergedIterations){
      problem, ranks, .at = -1,
      .later = thinned_make((size_t)problem->A->rows, settings->method->essential, MOST_KEPT, bytes)};
  whole_state_allocate(&merged->first, merged->later.rows, merged->later.vectors);
  return merged;
}

void merged_iterations_free(MergedIterations *merged)
{
  merged_ranks_free(merged->ranks);
  whole_state_clear(&merged->first);
  thinned_clear(&merged->later);
  g_free(merged->residuals.at);
  g_free(merged);
}

static void take_first(void *observer, int rank, EsrState state)
{
  MergedIterations *merged = observer;
  whole_state_copy(&merged->first, merged->later.vectors, &merged->problem->partition[rank], state.vectors, true);
  if (rank == 0) {
    merged->first.shared = *(const Replicated *)state.scalars;
    merged->begun = true;
    thinned_restart(&merged->later, state.iteration);
  }
}

void merged_iterations_watch(MergedIterations *merged, Lockstep *lockstep, LocalJob *job)
{
  job->observe = merged->begun ? NULL : take_first;
  job->observer = merged;
  lockstep_advance(lockstep, NULL);
  job->observe = NULL;
}

bool merged_iterations_have_begun(const MergedIterations *merged)
{
  return merged->begun;
}

void merged_iterations_forget(MergedIterations *merged)
{
  merged->begun = merged->ended = false;
  merged->residuals.count = 0;
  merged->at = -1;
  thinned_clear(&merged->later);
}

/* The first iteration that is not known to be whole. */
static int32_t frontier(const MergedIterations *merged)
{
  return merged->first.shared.iteration + (int32_t)merged->residuals.count;
}

static void iterate(MergedIterations *merged)
{
  const Replicated before = merged_ranks_state(merged->ranks)->shared;
  merged->ended = !merged_ranks_iterate(merged->ranks) || merged->ended;
  const State *now = merged_ranks_state(merged->ranks);
  merged->at = now->shared.iteration > before.iteration ? now->shared.iteration : -1;
  if (merged->at > frontier(merged))
    *LIST_ADD(merged->residuals) = before.b_norm > 0 ? before.residual / before.b_norm : 0;
  if (merged->at < 0 || merged->at != thinned_wanted(&merged->later))
    return;
  State *kept = &thinned_room(&merged->later)->state;
  whole_state_copy(kept, merged->later.vectors, (int32_t[]){0, merged->problem->A->rows}, now->vector, true);
  kept->shared = now->shared;
  thinned_keep(&merged->later);
}

/* To one that is at most the frontier. */
static void go_to(MergedIterations *merged, int32_t iteration)
{
  const WholeState *kept = thinned_latest(&merged->later, iteration);
  const State *from = kept ? &kept->state : &merged->first;
  if (merged->at > iteration || merged->at < from->shared.iteration) {
    merged_ranks_resume(merged->ranks, from);
    merged->at = from->shared.iteration;
  }
  while (merged->at < iteration)
    iterate(merged);
}

bool merged_iterations_have(MergedIterations *merged, int32_t iteration, double *residual)
{
  if (!merged->begun || iteration < merged->first.shared.iteration)
    return false;
  while (iteration >= frontier(merged) && !merged->ended) {
    go_to(merged, frontier(merged));
    iterate(merged);
  }
  if (iteration < frontier(merged))
    *residual = merged->residuals.at[iteration - merged->first.shared.iteration];
  return iteration < frontier(merged);
}

bool merged_iterations_seek(MergedIterations *merged, int32_t iteration)
{
  if (!merged_iterations_have(merged, iteration, &(double){0}))
    return false;
  go_to(merged, iteration);
  return true;
}

void merged_iterations_give(const MergedIterations *merged, int rank, EsrState state)
{
  const State *now = merged_ranks_state(merged->ranks);
  whole_state_copy(now, merged->later.vectors, &merged->problem->partition[rank], state.vectors, false);
  *(Replicated *)state.scalars = now->shared;
}
