/* The ranks and the rows of a job, as they were after one regrouping. A rebalancing reads two at once. */
#pragma once

#include "runtime/rank_context.h"

typedef struct {
  Pool *pool;
  EsrRoster roster;
  EsrInput input;
} Layout;

/* Gives the rank its input, and copies of that partition and roster. They replace what the layout had. */
void layout_give(Layout *layout, Pool *parent, const EsrRoster *roster, const int32_t *partition, EsrInput input,
                 Rank *rank);
