#include "solve/merged_iterations.h"

#include "base/list.h"
#include "resilience/strategy.h"
#include "solve/merged_ranks.h"
#include "solve/thinned_states.h"

#include <string.h>

/* To go back, merged ranks iterate again from the last state that is kept before the target. The ranks mostly go back
 * by only a few iterations, to end a solve or to meet a loss, and for that two recent states are kept at this distance.
 */
enum { MOST_KEPT = 4, RECENT = 2, RECENT_STRIDE = 16 };

struct MergedIterations {
  const Problem *problem;
  MergedRanks *ranks;
  State first;
  ThinnedStates later;
  State recent[RECENT]; /* without vectors until they hold a state */
  bool keeps_recent, rolls_back;
  LIST(double) residuals; /* of the whole iterations from the first state on */
  bool begun, ended;
  int32_t at; /* the iteration at whose start the merged ranks stand, or -1 */
};

MergedIterations *merged_iterations_create(const Problem *problem, const EsrSettings *settings, double bytes,
                                           bool revisited)
{
  MergedRanks *ranks = merged_ranks_create(problem, settings);
  if (!ranks)
    return NULL;
  const size_t rows = (size_t)problem->A->rows;
  const int vectors = settings->method->essential;
  const double state_bytes = (double)rows * vectors * sizeof(double);
  MergedIterations *merged = g_new(MergedIterations, 1);
  *merged = (MergedIterations){problem, ranks, .rolls_back = strategy_rolls_back(settings->strategy), .at = -1};
  merged->later = thinned_make(rows, vectors, revisited || merged->rolls_back ? MOST_KEPT : 0, bytes);
  merged->keeps_recent = (merged->later.most + RECENT) * state_bytes <= bytes;
  whole_state_allocate(&merged->first, merged->later.rows, merged->later.vectors);
  return merged;
}

static void forget_recent(MergedIterations *merged)
{
  for (int k = 0; k < RECENT; k++)
    whole_state_clear(&merged->recent[k]);
}

void merged_iterations_free(MergedIterations *merged)
{
  merged_ranks_free(merged->ranks);
  whole_state_clear(&merged->first);
  thinned_clear(&merged->later);
  forget_recent(merged);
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

static void drop_later_states(MergedIterations *merged)
{
  merged->at = -1;
  merged_ranks_discard(merged->ranks);
  thinned_clear(&merged->later);
  forget_recent(merged);
}

void merged_iterations_forget(MergedIterations *merged)
{
  merged->begun = merged->ended = false;
  merged->residuals.count = 0;
  merged->later.most = merged->rolls_back ? merged->later.most : 0;
  drop_later_states(merged);
  whole_state_discard(&merged->first);
}

/* The first iteration that is not known to be whole. */
static int32_t frontier(const MergedIterations *merged)
{
  return merged->first.shared.iteration + (int32_t)merged->residuals.count;
}

static void copy_state(const MergedIterations *merged, State *into, const State *from)
{
  whole_state_allocate(into, merged->later.rows, merged->later.vectors);
  whole_state_copy(into, merged->later.vectors, (int32_t[]){0, merged->problem->A->rows}, from->vector, true);
  into->shared = from->shared;
}

static void iterate(MergedIterations *merged)
{
  const Replicated before = merged_ranks_state(merged->ranks)->shared;
  merged->ended = !merged_ranks_iterate(merged->ranks) || merged->ended;
  const State *now = merged_ranks_state(merged->ranks);
  merged->at = now->shared.iteration > before.iteration ? now->shared.iteration : -1;
  if (merged->at <= frontier(merged))
    return;
  *LIST_ADD(merged->residuals) = before.b_norm > 0 ? before.residual / before.b_norm : 0;
  if (merged->keeps_recent && merged->residuals.count % RECENT_STRIDE == 0)
    copy_state(merged, &merged->recent[merged->residuals.count / RECENT_STRIDE % RECENT], now);
  if (merged->at == thinned_wanted(&merged->later)) {
    copy_state(merged, &thinned_room(&merged->later)->state, now);
    thinned_keep(&merged->later);
  }
}

/* The latest that is kept up to that iteration. */
static const State *state_before(MergedIterations *merged, int32_t iteration)
{
  const WholeState *kept = thinned_latest(&merged->later, iteration);
  const State *latest = kept ? &kept->state : &merged->first;
  for (const State *state = merged->recent; state < merged->recent + RECENT; state++)
    if (state->vector && state->shared.iteration <= iteration && state->shared.iteration > latest->shared.iteration)
      latest = state;
  return latest;
}

/* To one that is at most the frontier. */
static void go_to(MergedIterations *merged, int32_t iteration)
{
  const State *from = state_before(merged, iteration);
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

void merged_iterations_settle(MergedIterations *merged, int32_t iteration)
{
  if (!merged_iterations_seek(merged, iteration))
    return;
  const guint passed = (guint)(iteration - merged->first.shared.iteration);
  merged->residuals.count -= passed;
  memmove(merged->residuals.at, merged->residuals.at + passed, merged->residuals.count * sizeof *merged->residuals.at);
  copy_state(merged, &merged->first, merged_ranks_state(merged->ranks));
  drop_later_states(merged);
  thinned_restart(&merged->later, iteration);
}

void merged_iterations_give(const MergedIterations *merged, int rank, EsrState state)
{
  const State *now = merged_ranks_state(merged->ranks);
  whole_state_copy(now, merged->later.vectors, &merged->problem->partition[rank], state.vectors, false);
  *(Replicated *)state.scalars = now->shared;
}
