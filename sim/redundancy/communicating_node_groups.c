#include "redundancy/communicating_node_groups.h"

#include "runtime/sort.h"

enum { MOST_SEARCHED = 32 };

Coupling coupling_find(const Plan *plan)
{
  const Scenario *scenario = plan->problem->scenario;
  const Coupling coupling = {scenario->nodes, g_new0(Indices, (size_t)scenario->nodes)};
  for (int32_t rank = 0; rank < scenario->ranks; rank++) {
    for (int k = 0; k < plan->sends[rank].count; k++) {
      const int32_t from = rank / scenario->ranks_per_node,
                    to = plan->sends[rank].channel[k].peer / scenario->ranks_per_node;
      *LIST_ADD(coupling.neighbours[from]) = to;
      *LIST_ADD(coupling.neighbours[to]) = from;
    }
  }
  for (Indices *list = coupling.neighbours; list < coupling.neighbours + coupling.job; list++)
    list->count = (guint)sort_unique(list->at, list->count);
  return coupling;
}

void coupling_clear(Coupling *coupling)
{
  for (int32_t node = 0; node < coupling->job; node++)
    g_free(coupling->neighbours[node].at);
  g_free(coupling->neighbours);
}

static bool are_coupled(const Coupling *coupling, int32_t one, int32_t other)
{
  const Indices list = coupling->neighbours[one];
  const int32_t at = lower_bound(list.at, (int32_t)list.count, other);
  return at < (int32_t)list.count && list.at[at] == other;
}

/* A breadth-first search that moves the nodes which it has found to the front. */
int32_t coupling_largest(const Coupling *coupling, const NodeSet *lost)
{
  if (lost->count < 2 || lost->count > MOST_SEARCHED)
    return lost->count;
  int32_t nodes[MOST_SEARCHED], largest = 1;
  memcpy(nodes, lost->nodes, (size_t)lost->count * sizeof *nodes);
  for (int32_t at = 0, group = 0, found = 0; at < lost->count; at++) {
    if (at == found)
      group = found++;
    for (int32_t k = found; k < lost->count; k++) {
      const int32_t node = nodes[k];
      if (are_coupled(coupling, nodes[at], node)) {
        nodes[k] = nodes[found];
        nodes[found++] = node;
      }
    }
    largest = MAX(largest, found - group);
  }
  return largest;
}
