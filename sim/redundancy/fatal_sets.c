#include "redundancy/fatal_sets.h"

#include "base/memory_limit.h"
#include "solve/in_process_runtime.h"

#include <string.h>

/* A set that contains another one changes nothing. The smallest few find most of those. */
enum { COMPARED = 16 };

/* Rows with the same holders so far share a branch. The root is the owner. */
typedef struct {
  int32_t node, parent, size;
  int32_t child; /* the latest; holders come in order, so no earlier one is needed again */
  bool used;
} Branch;

typedef LIST(Branch) Tree;

static void add_holder(Tree *tree, int32_t *branch_of, const Channel *channel, int32_t node)
{
  for (const int32_t *row = channel->rows; row < channel->rows + channel->count; row++) {
    const int32_t at = branch_of[*row];
    if (tree->at[at].node == node)
      continue;
    if (tree->at[at].child == 0 || tree->at[tree->at[at].child].node != node) {
      const Branch grown = {.node = node, .parent = at, .size = tree->at[at].size + 1};
      tree->at[at].child = (int32_t)tree->count;
      *LIST_ADD(*tree) = grown;
    }
    branch_of[*row] = tree->at[at].child;
  }
}

static void add_rank(FatalSets *fatal, const Plan *plan, const EsrRoster *roster, const EsrSettings *settings, int rank)
{
  Pool *scratch = pool_child(fatal->pool);
  const Holders holders = plan_holders(plan, roster, settings, rank, scratch);
  channels_sort(holders.extra);
  const Channels all = channels_merge(scratch, holders.sends, holders.extra);
  const int32_t rows = problem_rank(plan->problem, rank).rows;
  int32_t *branch_of = POOL_NEW(scratch, int32_t, rows);
  Tree tree = {0};
  *LIST_ADD(tree) = (Branch){.node = roster->node[rank], .size = 1};
  for (const Channel *channel = all.channel; channel < all.channel + all.count; channel++) {
    fatal->held[roster->node[channel->peer]] += channel->elements;
    if (roster->node[channel->peer] != roster->node[rank])
      add_holder(&tree, branch_of, channel, roster->node[channel->peer]);
  }
  for (int32_t row = 0; row < rows; row++)
    tree.at[branch_of[row]].used = true;
  for (const Branch *end = tree.at; end < tree.at + tree.count; end++) {
    if (!end->used)
      continue;
    int32_t *nodes = POOL_NEW(fatal->pool, int32_t, end->size);
    const Branch *branch = end;
    for (int32_t k = 0; k < end->size; k++, branch = &tree.at[branch->parent])
      nodes[k] = branch->node;
    *LIST_ADD(fatal->sets) = (FatalSet){end->size, nodes};
  }
  g_free(tree.at);
  pool_destroy(scratch);
}

static int smaller_first(const void *a, const void *b)
{
  const FatalSet *left = a, *right = b;
  for (int32_t k = 0; left->size == right->size && k < left->size; k++)
    if (left->nodes[k] != right->nodes[k])
      return left->nodes[k] - right->nodes[k];
  return left->size - right->size;
}

static bool is_lost(const FatalSet *set, const NodeSet *lost)
{
  for (int32_t k = 0; k < set->size; k++)
    if (!lost->has[set->nodes[k]])
      return false;
  return true;
}

/* Sorts the last owner's sets, which begin at `first`, and drops those that add nothing. */
static void prune(FatalSets *fatal, guint first, NodeSet *scratch)
{
  FatalSet *sets = fatal->sets.at;
  guint kept = first;
  if (fatal->sets.count > first)
    qsort(sets + first, fatal->sets.count - first, sizeof *sets, smaller_first);
  for (guint k = first; k < fatal->sets.count; k++) {
    node_set_empty(scratch);
    for (int32_t n = 0; n < sets[k].size; n++)
      node_set_add(scratch, sets[k].nodes[n]);
    bool needless = kept > first && is_lost(&sets[kept - 1], scratch);
    for (guint other = first; !needless && other < MIN(kept, first + COMPARED); other++)
      needless = is_lost(&sets[other], scratch);
    if (!needless)
      sets[kept++] = sets[k];
  }
  fatal->sets.count = kept;
}

FatalSets fatal_sets_find(const Plan *plan, const EsrSettings *settings)
{
  const Scenario *scenario = plan->problem->scenario;
  g_auto(EsrRoster) roster = roster_create(scenario, settings);
  g_auto(NodeSet) scratch = node_set_make(scenario->nodes);
  Pool *pool = pool_create(memory_exhausted, NULL);
  FatalSets fatal = {.pool = pool,
                     .first = POOL_NEW(pool, guint, scenario->nodes + 1),
                     .held = POOL_NEW(pool, int64_t, scenario->nodes)};
  for (int32_t node = 0; node < scenario->nodes; node++) {
    for (int rank = node * scenario->ranks_per_node; rank < (node + 1) * scenario->ranks_per_node; rank++)
      add_rank(&fatal, plan, &roster, settings, rank);
    prune(&fatal, fatal.first[node], &scratch);
    fatal.first[node + 1] = fatal.sets.count;
  }
  return fatal;
}

void fatal_sets_clear(FatalSets *fatal)
{
  g_free(fatal->sets.at);
  pool_destroy(fatal->pool);
}

int32_t fatal_sets_count(const FatalSets *fatal, const NodeSet *lost, int32_t most)
{
  int32_t count = 0;
  for (const int32_t *node = lost->nodes; node < lost->nodes + lost->count; node++)
    for (guint k = fatal->first[*node]; k < fatal->first[*node + 1] && fatal->sets.at[k].size <= lost->count; k++)
      if (is_lost(&fatal->sets.at[k], lost) && ++count == most)
        return count;
  return count;
}
