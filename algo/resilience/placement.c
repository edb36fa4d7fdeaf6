#include "resilience/placement.h"

#include "resilience/count_copy_holders.h"

#include <string.h>

const Placement placement_ring = {.name = "ring"};
const Placement placement_sparsity = {.name = "sparsity", .neighbours_first = true, .minimal = true};
const Placement placement_topology = {.name = "topology", .by_domain = true, .minimal = true};

/* Where domains overlap, a backup is best out of reach of all that can take the owner or another backup. */
typedef enum { APART_FROM_NONE, APART_FROM_OWNER, APART_FROM_ALL } Apart;

/* A group is what fails as one: a node or a domain. */
typedef struct {
  const Rank *rank;
  const int32_t *group;
  int wanted;
  Apart apart;
  Channels backups;
} Choice;

static bool fail_together(const Choice *choice, Apart from, int a, int b)
{
  return choice->group[a] == choice->group[b] ||
         (choice->apart >= from && roster_share_fate(choice->rank->roster, a, b));
}

static void consider(Choice *choice, int candidate)
{
  if (choice->backups.count == choice->wanted || fail_together(choice, APART_FROM_OWNER, candidate, choice->rank->id))
    return;
  for (int k = 0; k < choice->backups.count; k++)
    if (fail_together(choice, APART_FROM_ALL, candidate, choice->backups.channel[k].peer))
      return;
  choice->backups.channel[choice->backups.count++].peer = candidate;
}

/* i + first, i - first, i + first + stride, ...: from 1 in strides of 1, the paper's d_ik. A stride of one group takes
 * the ranks of a group to different ranks of the next, which spreads the load over nodes and uplinks. */
static void walk_ring(Choice *choice, int first, int stride)
{
  const int ranks = choice->rank->roster->ranks, id = choice->rank->id;
  for (int distance = first; distance < ranks && choice->backups.count < choice->wanted; distance += stride) {
    consider(choice, (id + distance) % ranks);
    consider(choice, (id - distance + ranks) % ranks);
  }
}

/* Whole strides could stay on one power supply for ever, so this takes one, and then single steps. */
static void walk_overlaps(Choice *choice)
{
  for (choice->apart = APART_FROM_ALL; choice->apart > APART_FROM_NONE; choice->apart--) {
    walk_ring(choice, choice->rank->roster->domain_stride, 1);
    walk_ring(choice, 1, 1);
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
  return fail_together(choice, APART_FROM_OWNER, peer, choice->rank->id) ? NO_GROUP : choice->group[peer];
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
  /* The other groups that get s. Of domains that overlap, only the backups' are known to be apart from each other. */
  int32_t *m = holders_count(scratch, rows, sends, none, choice->apart && phi > 1 ? backup_group : other_group, choice);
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
        R->elements += rank_weight(choice->rank, s);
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
  const bool overlapping = by_domain && roster->overlaps.domains > 0;
  const int stride = by_domain ? roster->domain_stride : roster->node_stride;
  if (overlapping)
    walk_overlaps(&choice);
  walk_ring(&choice, stride, stride);
  walk_ring(&choice, 1, 1);
  choice.apart = overlapping ? APART_FROM_OWNER : APART_FROM_NONE;
  choose_elements(&choice, pool, sends, placement->minimal);
  return choice.backups;
}
