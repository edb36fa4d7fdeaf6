#include "resilience/count_copy_holders.h"

#include <stdlib.h>

typedef struct {
  int64_t group;
  const Channel *channel;
} Holder;

static int compare_groups(const void *a, const void *b)
{
  const int64_t left = ((const Holder *)a)->group, right = ((const Holder *)b)->group;
  return (left > right) - (left < right);
}

int32_t *holders_count(Pool *pool, int32_t rows, Channels sends, Channels extra, GroupOf group_of, const void *context)
{
  int32_t *count = POOL_NEW(pool, int32_t, rows);
  Pool *scratch = pool_child(pool);
  Holder *holders = POOL_NEW(scratch, Holder, sends.count + extra.count);
  int used = 0;
  for (int c = 0; c < sends.count + extra.count; c++) {
    const Channel *channel = c < sends.count ? &sends.channel[c] : &extra.channel[c - sends.count];
    holders[used] = (Holder){group_of(context, channel->peer), channel};
    used += holders[used].group != NO_GROUP;
  }
  qsort(holders, (size_t)used, sizeof *holders, compare_groups);

  int32_t *counted_by = POOL_NEW(scratch, int32_t, rows); /* the last group that had the element, numbered from 1 */
  for (int32_t h = 0, group = 0; h < used; h++) {
    group += h == 0 || holders[h].group != holders[h - 1].group;
    for (const int32_t *s = holders[h].channel->rows; s < holders[h].channel->rows + holders[h].channel->count; s++) {
      count[*s] += counted_by[*s] != group;
      counted_by[*s] = group;
    }
  }
  pool_destroy(scratch);
  return count;
}
