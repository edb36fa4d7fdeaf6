/* A rank's own earlier states. It keeps two, since others may not have finished the newer one. Iteration 0 marks an
 * empty one. */
#include "resilience/strategy.h"

#include "linalg/vector.h"

#include <string.h>

static void copy_state(const Rank *rank, State *to, const State *from, int vectors)
{
  to->shared = from->shared;
  for (int v = 0; v < vectors; v++) {
    if (!to->vector[v])
      to->vector[v] = vec_new(rank, rank->pool);
    memcpy(to->vector[v], from->vector[v], (size_t)rank->rows * sizeof(double));
  }
  rank_charge_redundant(rank, 2.0 * vectors * rank->rows * sizeof(double), 0);
}

int32_t snapshot_latest(const Protection *protection)
{
  const int32_t first = protection->snapshots[0].shared.iteration, second = protection->snapshots[1].shared.iteration;
  return first > second ? first : second;
}

void snapshot_take(Protection *protection, int vectors)
{
  State *older =
      &protection->snapshots[protection->snapshots[1].shared.iteration < protection->snapshots[0].shared.iteration];
  if (snapshot_latest(protection) < protection->solver->now->shared.iteration)
    copy_state(protection->rank, older, protection->solver->now, vectors);
}

void snapshot_roll_back(Protection *protection, int32_t iteration, int vectors)
{
  for (State *snapshot = protection->snapshots; snapshot < protection->snapshots + 2; snapshot++) {
    if (protection->blank || snapshot->shared.iteration > iteration)
      snapshot->shared.iteration = 0;
    else if (snapshot->shared.iteration == iteration && iteration > 0)
      copy_state(protection->rank, protection->solver->now, snapshot, vectors);
  }
}
