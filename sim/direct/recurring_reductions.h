/* The reductions among all ranks of a large job: which of them are timed by their recurrence, and the ranks' way
 * through those. */
#pragma once

#include "direct/flow_path_cache.h"
#include "direct/reduction_recurrence.h"

typedef struct {
  Rounds rounds; /* none until they are needed */
  int entered;   /* the ranks, in the latest */
  bool recurs;   /* whether that takes the recurrence */
  double *times; /* for each rank */
  double last_entry;
  double duration;      /* of the last that recurred, for its first rank */
  int first, exchanges; /* that rank, and its exchanges since */
} Reductions;

/* Every rank asks as it enters, and the first decides for all. */
bool reductions_take_recurrence(Reductions *reductions, const PathTable *paths, ThreadPool *threads, const Team *team,
                                size_t bytes);
/* If so, the last rank to enter gives each a flow that ends at its time to leave. */
void reductions_enter_recurrence(Reductions *reductions, PathTable *paths, ThreadPool *threads, const Team *team,
                                 int rank, size_t bytes);
