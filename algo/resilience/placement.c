#include "resilience/placement.h"

#include "resilience/holders.h"

#include <string.h>

const Placement placement_ring = {.name = "ring"};
const Placement placement_sparsity = {.name = "sparsity", .neighbours_first = true, .minimal = true};
const Placement placement_topology = {.name = "topology", .by_domain = true, .minimal = true};

/* A group is what fails as one: a node or a domain. */
typedef struct {
  const Rank *rank;
  const int32_t *group;
  int wanted;
  Channels backups;
} Choice;

static void consider(Choice *choice, int candidate)
{
  const int32_t *group = choice->group;
  if (choice->backups.count == choice->wanted || group[candidate] == group[choice->rank->id])
    return;
  for (int k = 0; k < choice->backups.count; k++)
    if (group[choice->backups.channel[k].peer] == group[candidate])
      return;
  choice->backups.channel[choice->backups.count++].peer = candidate;
}

/* i + stride, i - stride, i + 2 stride, ...: with a stride of 1, the paper's d_ik. A stride of one group takes the
 * ranks of a group to different ranks of the next, which spreads the load over nodes and uplinks. */
static void walk_ring(Choice *choice, int stride)
{
  const int ranks = choice->rank->roster->ranks, id = choice->rank->id;
  for (int distance = stride; distance < ranks && choice->backups.count < choice->wanted; distance += stride) {
    consider(choice, (id + distance) % ranks);
    consider(choice, (id - distance + ranks) % ranks);
  }
}

/* The same order among the neighbours: nearest first, on alternate sides. */
static void walk_neighbours(Choice *choice, Channels sends)
{
  int above = 0;
  while (above < sends.count && sends.channel[above].peer < choice->rank->id)
    above++;
  for (int step = 0; step < sends.count; step++) {
    if (above + step < sends.count)
      consider(choice, sends.channel[above + step].peer);
    if (above - 1 - step >= 0)
      consider(choice, sends.channel[above - 1 - step].peer);
  }
}

static int64_t other_group(const void *context, int peer)
{
  const Choice *choice = context;
  return choice->group[peer] == choice->group[choice->rank->id] ? NO_GROUP : choice->group[peer];
}

static int64_t backup_group(const void *context, int peer)
{
  const Choice *choice = context;
  for (int k = 0; k < choice->backups.count; k++)
    if (choice->group[choice->backups.channel[k].peer] == choice->group[peer])
      return choice->group[peer];
  return NO_GROUP;
}

static void choose_elements(const Choice *choice, Pool *pool, Channels sends, bool minimal)
{
  const int32_t rows = choice->rank->rows, phi = choice->backups.count;
  const Channels none = {0};
  Pool *scratch = pool_child(pool);
  int32_t *m = holders_count(scratch, rows, sends, none, other_group, choice); /* the other groups that get s    */
  const int32_t *g =
      holders_count(scratch, rows, sends, none, backup_group, choice); /* the backups' groups among them */
  int32_t *chosen = POOL_NEW(scratch, int32_t, rows);
  for (int k = 1; k <= phi; k++) {
    Channel *R = &choice->backups.channel[k - 1];
    const Choice only = {.group = choice->group, .backups = {1, R}};
    Pool *round = pool_child(scratch);
    const int32_t *arrives = holders_count(round, rows, sends, none, backup_group, &only);
    for (int32_t s = 0; s < rows; s++) {
      if (!arrives[s] && (minimal ? m[s] < phi : m[s] - g[s] <= phi - k)) {
        chosen[R->count++] = s;
        m[s] += minimal;
      }
    }
    R->rows = memcpy(POOL_NEW(pool, int32_t, R->count), chosen, (size_t)R->count * sizeof *chosen);
    pool_destroy(round);
  }
  pool_destroy(scratch);
}

Channels placement_plan(const Rank *rank, Pool *pool, Channels sends)
{
  const Placement *placement = rank->settings->placement;
  const EsrRoster *roster = rank->roster;
  /* Replacements may crowd into too few domains. Different nodes are then the best that is left. */
  const bool by_domain = placement->by_domain && roster->domain_count > rank->settings->copies;
  const int others = (by_domain ? roster->domain_count : roster->node_count) - 1;
  Choice choice = {.rank = rank,
                   .group = by_domain ? roster->domain : roster->node,
                   .wanted = rank->settings->copies < others ? rank->settings->copies : others};
  choice.backups.channel = POOL_NEW(pool, Channel, choice.wanted);
  if (placement->neighbours_first)
    walk_neighbours(&choice, sends);
  walk_ring(&choice, by_domain ? roster->domain_stride : roster->node_stride);
  walk_ring(&choice, 1);
  choose_elements(&choice, pool, sends, placement->minimal);
  return choice.backups;
}
