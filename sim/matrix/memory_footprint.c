#include "matrix/memory_footprint.h"

#include "base/fibers.h"
#include "base/memory_limit.h"
#include "base/thread_pool.h"
#include "resilience/strategy.h"

#include <amd.h>

/* A rank's bookkeeping and routes; a stack; a host or a cable; and a lock, a log and the like for the process. */
typedef struct {
  double rank, stack, part, other;
} Overheads;
static const Overheads with_simgrid = {40e3, 600e3, 4e3, 24e6}, without_simgrid = {12e3, FIBER_STACK_BYTES, 500, 24e6};
/* A rank of a skeleton: by itself, for each peer, and for each peer on a coarser level of multigrid. */
static const double skeleton_rank_bytes = 6e3, peer_bytes = 600, coarse_peer_bytes = 230;

/* `engine = auto` hardly ever gives it ranks that would share stacks. */
static bool may_use_simgrid(const Scenario *scenario)
{
  return scenario->full || scenario->platform->xml || scenario->engine == ENGINE_SMPI ||
         (scenario->engine == ENGINE_AUTO && scenario->ranks <= MOST_STACKS);
}

static double bytes_without_ranks(const Scenario *scenario, bool solving)
{
  const Overheads overheads = may_use_simgrid(scenario) ? with_simgrid : without_simgrid;
  const double parts =
      scenario->platform->nodes + MAX(graph_cable_count(scenario->platform->graph), scenario->platform->nodes);
  const double stacks = may_use_simgrid(scenario) ? scenario->ranks : MIN(scenario->ranks, MOST_STACKS);
  return overheads.other + parts * overheads.part + solving * memory_counts_untouched() * stacks * overheads.stack;
}

double footprint_of_skeleton(const Scenario *scenario, int peers, bool solving)
{
  const EsrSettings *settings = &scenario->settings;
  const PrecondHolds holds = settings->preconditioner->holds;
  const int coarse_levels = holds == HOLDS_GRIDS ? settings->levels - 1 : 2 * (holds == HOLDS_AGGREGATES);
  const double rank = skeleton_rank_bytes + peers * (peer_bytes + coarse_levels * coarse_peer_bytes) +
                      strategy_uses_copies(settings) * settings->copies * peer_bytes;
  return bytes_without_ranks(scenario, solving) +
         scenario->ranks * (solving ? rank + may_use_simgrid(scenario) * with_simgrid.rank : rank / 4);
}

Footprint footprint_of(const Scenario *scenario, bool solving)
{
  const EsrSettings *settings = &scenario->settings;
  /* A row has its start, and an index for each copy. */
  Footprint footprint = {bytes_without_ranks(scenario, solving), 8 + 4.0 * settings->copies, ENTRY_BYTES};
  if (!solving)
    return footprint;
  /* The states, three scratch vectors, b twice, x three times, and the row's starts in its rank. */
  double vectors = method_states(settings->method) * settings->method->vectors + 10;
  if (strategy_rolls_back(settings->strategy))
    vectors += method_states(settings->method) * settings->method->vectors;
  /* A copy is packed once and held in every slot, with an index at either end. */
  if (strategy_uses_copies(settings))
    vectors += (settings->strategy->slots(settings) + 2.0) * (settings->copies + 0.5) *
               (scenario_is_disturbed(scenario) ? 2 : 1);
  /* A solve with failures plans its copies again, and has routes of its own. */
  const double rank =
      may_use_simgrid(scenario) ? with_simgrid.rank : without_simgrid.rank * (1 + scenario_is_disturbed(scenario));
  return (Footprint){footprint.fixed + scenario->ranks * rank, 8 + 8 * vectors, 2 * ENTRY_BYTES};
}

static double fill_of_block(const Sparse *A, int32_t first, int32_t end)
{
  g_autofree int32_t *start = g_new0(int32_t, (size_t)(end - first) + 1);
  g_autofree int32_t *column = g_new0(int32_t, (size_t)(A->start[end] - A->start[first]) + 1);
  g_autofree int32_t *order = g_new0(int32_t, (size_t)(end - first) + 1);
  int32_t count = 0;
  for (int32_t i = first; i < end; i++) {
    for (int64_t k = A->start[i]; k < A->start[i + 1]; k++)
      if (A->column[k] >= first && A->column[k] < end)
        column[count++] = A->column[k] - first;
    start[i - first + 1] = count;
  }
  double info[AMD_INFO];
  return amd_order(end - first, start, column, order, NULL, info) >= AMD_OK ? info[AMD_LNZ] : count;
}

static double bytes_of_exact_factors(const Scenario *scenario, const Sparse *A, const int32_t *partition,
                                     bool symmetric, double vectors)
{
  const int32_t rank = MIN(scenario->ranks, A->rows) / 2;
  const double fill = fill_of_block(A, partition[rank], partition[rank + 1]);
  if (!symmetric)
    return 3 * vectors + 2 * fill * ENTRY_BYTES * (scenario->ranks + 1);
  /* The panels save most indices, and each thread holds one factor in plain columns besides. */
  return vectors + fill * (10.0 * scenario->ranks + ENTRY_BYTES * MIN(thread_pool_default_size(), scenario->ranks));
}

double footprint_of_factors(const Scenario *scenario, const Sparse *A, const int32_t *partition, bool symmetric)
{
  const double entries = (double)sparse_nonzeros(A), vectors = 28.0 * A->rows;
  switch (scenario->settings.preconditioner->holds) {
  case HOLDS_NOTHING:
  case HOLDS_UNKNOWN:
  case HOLDS_DIAGONAL:
    return 16.0 * A->rows;
  case HOLDS_INCOMPLETE_FACTOR:
    return vectors + entries * ENTRY_BYTES * 0.5;
  case HOLDS_SPARSE_MATRIX:
    return vectors + entries * ENTRY_BYTES * 3;
  case HOLDS_GRIDS:
    return 2 * vectors + entries * ENTRY_BYTES * 0.75;
  case HOLDS_AGGREGATES: /* at the peak of its set-up */
    return 6 * vectors + entries * ENTRY_BYTES * 6;
  case HOLDS_EXACT_FACTOR:
    break;
  }
  return bytes_of_exact_factors(scenario, A, partition, symmetric, vectors);
}
