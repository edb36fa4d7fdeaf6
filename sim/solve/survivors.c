#include "solve/survivors.h"

#include "base/memory_limit.h"
#include "solve/in_process_runtime.h"

Survivors *survivors_create(const Problem *problem, const EsrRoster *first, const bool *gone)
{
  const size_t most = (size_t)first->ranks;
  Survivors *survivors = g_new(Survivors, 1);
  EsrRoster *roster = &survivors->roster;
  *roster = (EsrRoster){.node = g_new(int32_t, most),
                        .domain = g_new(int32_t, most),
                        .is_lost = g_new(bool, most),
                        .origin = g_new(int32_t, most),
                        .overlaps = first->overlaps};
  for (int32_t rank = 0; rank < first->ranks; rank++) {
    if (gone[rank])
      continue;
    roster->node[roster->ranks] = first->node[rank];
    roster->domain[roster->ranks] = first->domain[rank];
    roster->is_lost[roster->ranks] = true;
    roster->origin[roster->ranks++] = rank;
  }
  if (!roster_index(roster))
    memory_exhausted(NULL);
  survivors->rebalanced = rebalanced_problem_create(problem, roster->ranks);
  return survivors;
}

void survivors_free(gpointer data)
{
  Survivors *survivors = data;
  rebalanced_problem_free(survivors->rebalanced);
  roster_clear(&survivors->roster);
  g_free(survivors);
}
