/* A rank's own earlier states. It keeps several, since others may not have finished the newer ones. Iteration 0 marks
 * an empty one. */
#include "resilience/strategy.h"

#include "linalg/vector.h"

#include <string.h>

static void copy_state(const Rank *rank, State *to, const State *from)
{
  const int vectors = settings_stored_vectors(rank->settings);
  to->shared = from->shared;
  if (!to->vector)
    to->vector = POOL_NEW_FOR(rank->pool, double *, vectors, 0);
  for (int v = 0; v < vectors; v++) {
    if (!to->vector[v])
      to->vector[v] = vec_new(rank, rank->pool);
    memcpy(to->vector[v], from->vector[v], (size_t)rank->rows * sizeof(double));
  }
  rank_charge_redundant(rank, 2.0 * vectors * (double)rank->size * sizeof(double), 0);
}

int32_t snapshot_latest(const Protection *protection)
{
  int32_t latest = 0;
  for (int k = 0; protection->snapshots && k < MAX_STATES; k++)
    if (protection->snapshots[k].shared.iteration > latest)
      latest = protection->snapshots[k].shared.iteration;
  return latest;
}

void snapshot_take(Protection *protection)
{
  if (!protection->snapshots)
    protection->snapshots = POOL_NEW_FOR(protection->rank->pool, State, MAX_STATES, 0);
  State *oldest = protection->snapshots;
  for (int k = 1; k < method_states(protection->solver->method); k++)
    if (protection->snapshots[k].shared.iteration < oldest->shared.iteration)
      oldest = &protection->snapshots[k];
  if (snapshot_latest(protection) < protection->solver->now->shared.iteration)
    copy_state(protection->rank, oldest, protection->solver->now);
}

void snapshot_roll_back(Protection *protection, int32_t iteration)
{
  for (int k = 0; protection->snapshots && k < MAX_STATES; k++) {
    State *snapshot = &protection->snapshots[k];
    if (protection->blank || snapshot->shared.iteration > iteration)
      snapshot->shared.iteration = 0;
    else if (snapshot->shared.iteration == iteration && iteration > 0)
      copy_state(protection->rank, protection->solver->now, snapshot);
  }
}
