#include "mpi/layout.h"

#include <string.h>

static int32_t *copy_of(Pool *pool, const int32_t *values, int count)
{
  return values ? memcpy(POOL_NEW(pool, int32_t, count), values, (size_t)count * sizeof *values) : NULL;
}

void layout_give(Layout *layout, Pool *parent, const EsrRoster *roster, const int32_t *partition, EsrInput input,
                 Rank *rank)
{
  static const double nothing = 0;
  if (layout->pool)
    pool_destroy(layout->pool);
  *layout = (Layout){pool_child(parent), *roster, input};
  layout->roster.node = copy_of(layout->pool, roster->node, roster->ranks);
  layout->roster.domain = copy_of(layout->pool, roster->domain, roster->ranks);
  layout->roster.origin = copy_of(layout->pool, roster->origin, roster->ranks);
  layout->input.partition = copy_of(layout->pool, partition, roster->ranks + 1);
  layout->input.matrix.first_row = layout->input.preconditioner.first_row = partition[rank->id];
  layout->input.b = input.b ? input.b : &nothing; /* a rank without rows */
  rank->input = &layout->input;
  if (roster->origin) /* otherwise the ranks stay, and the runtime's roster follows their replacements */
    rank->roster = &layout->roster;
}
