#include "redundancy/node_set.h"

NodeSet node_set_make(int32_t job)
{
  return (NodeSet){job, 0, g_new0(bool, (size_t)job), g_new(int32_t, (size_t)job)};
}

void node_set_clear(NodeSet *set)
{
  g_free(set->has);
  g_free(set->nodes);
}

void node_set_empty(NodeSet *set)
{
  while (set->count > 0)
    set->has[set->nodes[--set->count]] = false;
}

void node_set_add(NodeSet *set, int32_t node)
{
  if (!set->has[node])
    set->nodes[set->count++] = node;
  set->has[node] = true;
}

void node_set_scatter(NodeSet *set, int32_t count, const NodeSet *spared, GRand *generator)
{
  const int32_t all = set->job - (spared ? spared->count : 0);
  for (int32_t k = 0, old = set->count; k < count; k++) {
    if (old > 0 && g_rand_int_range(generator, 0, all - k) < old) {
      old--;
      continue;
    }
    int32_t node = 0;
    do
      node = g_rand_int_range(generator, 0, set->job);
    while (set->has[node] || (spared && spared->has[node]));
    node_set_add(set, node);
  }
}
