#include "skeleton/skeleton.h"

#include "base/memory_limit.h"
#include "base/progress_bar.h"
#include "runtime/sort.h"

#include <math.h>
#include <stdlib.h>

Skeleton *skeleton_new(int32_t ranks, bool symmetric)
{
  Pool *pool = pool_create(memory_exhausted, NULL);
  Skeleton *skeleton = POOL_NEW(pool, Skeleton, 1);
  *skeleton =
      (Skeleton){.input.symmetric = symmetric,
                 .pool = pool,
                 .ranks = ranks,
                 .partition = POOL_NEW(pool, int32_t, ranks + 1),
                 .offsets = POOL_NEW(pool, int64_t, ranks + 1),
                 .shapes = POOL_NEW(pool, RankShape, ranks),
                 .row_lists = g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL)};
  return skeleton;
}

void skeleton_free(Skeleton *skeleton)
{
  for (int32_t rank = 0; rank < skeleton->ranks; rank++)
    g_free(skeleton->shapes[rank].needs.channel);
  g_free(skeleton->ranges.at);
  g_free(skeleton->weights.at);
  g_hash_table_unref(skeleton->row_lists);
  pool_destroy(skeleton->pool);
}

/* Owners come in ascending order, so the latest has a peer's last channel. */
static Channel *channel_from_latest(const Skeleton *skeleton, int32_t peer)
{
  Channels *needs = &skeleton->shapes[peer].needs;
  if (needs->count == 0 || needs->channel[needs->count - 1].peer != skeleton->added) {
    needs->channel = list_grow(needs->channel, (guint)needs->count, sizeof *needs->channel);
    needs->channel[needs->count++] = (Channel){.peer = skeleton->added};
  }
  return &needs->channel[needs->count - 1];
}

/* The first pass counts each channel's rows, and the second lists them. */
static void add_needs(const Skeleton *skeleton, const RowClasses *classes, bool listing)
{
  int32_t row = 0;
  for (guint k = 0; k < classes->list.count; k++) {
    const RowClass *group = &classes->list.at[k];
    for (guint p = 0; group->rows > 0 && p < group->peers.count; p++) {
      Channel *channel = channel_from_latest(skeleton, group->peers.at[p]);
      if (listing && !channel->rows)
        *channel = (Channel){.peer = channel->peer, .rows = g_new(int32_t, (size_t)channel->count)};
      if (channel->rows)
        channel->rows[channel->count] = row;
      channel->count++;
      channel->elements += group->rows;
    }
    row += group->rows > 0;
  }
}

/* Boxes of one shape have the same lists. Each channel is met at its first row. */
static void share_row_lists(const Skeleton *skeleton, const RowClasses *classes)
{
  int32_t row = 0;
  for (const RowClass *group = classes->list.at; group < classes->list.at + classes->list.count; group++) {
    for (guint p = 0; group->rows > 0 && p < group->peers.count; p++) {
      Channel *channel = channel_from_latest(skeleton, group->peers.at[p]);
      if (channel->rows[0] != row)
        continue;
      g_autoptr(GBytes) own = g_bytes_new_take(channel->rows, (size_t)channel->count * sizeof *channel->rows);
      int32_t *known = g_hash_table_lookup(skeleton->row_lists, own);
      if (known)
        channel->rows = known;
      else
        g_hash_table_insert(skeleton->row_lists, g_steal_pointer(&own), channel->rows);
    }
    row += group->rows > 0;
  }
}

static void complete_input(Skeleton *skeleton)
{
  skeleton->view.shapes = skeleton->shapes;
  skeleton->input.partition = skeleton->partition;
  skeleton->input.b = POOL_NEW(skeleton->pool, double, skeleton->weights.count);
  skeleton->input.skeleton = &skeleton->view;
  skeleton->input.offsets = skeleton->offsets;
  skeleton->input.weights = skeleton->weights.at;
}

void skeleton_add_rank(Skeleton *skeleton, const RowClasses *classes, MatrixCost cost)
{
  for (guint k = 0; k < classes->list.count; k++) {
    const RowClass *group = &classes->list.at[k];
    if (group->rows == 0)
      continue;
    *LIST_ADD(skeleton->weights) = group->rows;
    if (!skeleton->range)
      *LIST_ADD(skeleton->ranges) = group->range;
    skeleton->rows += group->rows;
  }
  add_needs(skeleton, classes, false);
  add_needs(skeleton, classes, true);
  share_row_lists(skeleton, classes);
  skeleton->nonzeros += llround(cost.counts.entries);
  skeleton->shapes[skeleton->added].cost = cost;
  skeleton->partition[++skeleton->added] = (int32_t)skeleton->weights.count;
  skeleton->offsets[skeleton->added] = skeleton->rows;
  progress_update((double)skeleton->added / skeleton->ranks, NULL);
  if (skeleton->added == skeleton->ranks)
    complete_input(skeleton);
}

RowRange skeleton_range(const Skeleton *skeleton, int32_t row)
{
  const int32_t rank = lower_bound(skeleton->partition, skeleton->ranks, row + 1) - 1;
  return skeleton->range ? skeleton->range(skeleton->view.context, rank, row - skeleton->partition[rank])
                         : skeleton->ranges.at[row];
}
