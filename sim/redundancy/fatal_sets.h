/* The sets of nodes that together hold all there is of some element: its owner, and those with its copies. */
#pragma once

#include "redundancy/node_set.h"
#include "redundancy/who_holds_which_copies.h"

typedef struct {
  int32_t size;
  const int32_t *nodes;
} FatalSet;

typedef struct {
  Pool *pool;
  LIST(FatalSet) sets; /* by their owners, and the smallest first. Two owners may list the same one. */
  guint *first;        /* for each node, and past the last, where its sets begin */
  int64_t *held;       /* for each node, the elements of others that it gets */
} FatalSets;

/* For a strategy with copies, on a job that has just begun. */
FatalSets fatal_sets_find(const Plan *plan, const EsrSettings *settings);
void fatal_sets_clear(FatalSets *fatal);
/* How many of them are lost whole, counted up to `most`. */
int32_t fatal_sets_count(const FatalSets *fatal, const NodeSet *lost, int32_t most);
