/* A rank's own earlier states. It keeps several, since others may not have finished the newer ones. Iteration 0 marks
 * an empty one. */
#include "resilience/strategy.h"

#include "linalg/vector.h"

#include <string.h>

static void copy_state(const Rank *rank, State *to, const State *from)
{
  const int vectors = settings_stored_vectors(rank->settings);
  to->shared = from->shared;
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
  for (const State *snapshot = protection->snapshots; snapshot < protection->snapshots + MAX_STATES; snapshot++)
    latest = snapshot->shared.iteration > latest ? snapshot->shared.iteration : latest;
  return latest;
}

void snapshot_take(Protection *protection)
{
  State *oldest = protection->snapshots;
  for (int k = 1; k < method_states(protection->solver->method); k++)
    if (protection->snapshots[k].shared.iteration < oldest->shared.iteration)
      oldest = &protection->snapshots[k];
  if (snapshot_latest(protection) < protection->solver->now->shared.iteration)
    copy_state(protection->rank, oldest, protection->solver->now);
}

void snapshot_roll_back(Protection *protection, int32_t iteration)
{
  for (State *snapshot = protection->snapshots; snapshot < protection->snapshots + MAX_STATES; snapshot++) {
    if (protection->blank || snapshot->shared.iteration > iteration)
      snapshot->shared.iteration = 0;
    else if (snapshot->shared.iteration == iteration && iteration > 0)
      copy_state(protection->rank, protection->solver->now, snapshot);
  }
}
