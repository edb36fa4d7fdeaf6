/* The levels of algebraic multigrid in a skeleton, from those of a real set-up.
 *
 * If that was of the skeleton's own matrix, they are taken as they are. Otherwise each level of the sample gives the
 * share of rows that the next keeps, the entries of a row, the work for an entry, and how many ghosts there are for one
 * on the finest level. The deepest of its levels that is still large stands for all below it. Rows move to fewer ranks
 * by the solver's own rule. Two ranks are then neighbours if they were on the finest level, or if they need the same
 * row of a third. */
#pragma once

#include "skeleton/skeleton.h"

/* Its channels have one row each, which is 0. */
typedef struct {
  Pool *pool;
  int32_t ranks;
  int count;
  struct {
    LevelSize size;
    int32_t stride;
    LevelPart *parts; /* for all ranks */
    CoarseningCost coarsening;
  } level[MAX_HIERARCHY_LEVELS];
} SampledHierarchy;

/* A channel of a coarse level. */
Channel coarse_channel(int32_t peer, int64_t elements);

/* The skeleton keeps pointers into the sample's pool. */
void skeleton_take_hierarchy(Skeleton *skeleton, const SampledHierarchy *sample);
/* Of a mesh with so many dimensions. */
void skeleton_scale_hierarchy(Skeleton *skeleton, const SampledHierarchy *sample, int dimensions);
