/* A sweep keeps each finished point as a file in DIR/points. Its tables are always made anew from those files, so
 * resuming, extending and merging shards are one and the same. */
#pragma once

#include "sweep/enumerate_points.h"

typedef struct {
  guint index, count; /* the points whose number leaves this remainder */
} Shard;

/* Waits until no other shard writes the folder's tables. Close the result, unless it is negative. */
int sweep_lock(const char *directory);
/* If the folder has points of another build, says so, and sets its tables aside. */
bool sweep_keep_earlier(const char *directory, const GPtrArray *paths, GError **error);
/* Runs the shard's points that are not finished, each in a process of its own. `paths` has each point's file. */
bool sweep_run(const Points *points, const GPtrArray *paths, Shard shard, int jobs, GError **error);
/* Writes results.csv, sweep.json and, with seeds, summary.csv. Returns what sweep.json holds. */
Result *sweep_merge(const Points *points, const GPtrArray *paths, const char *directory, GError **error);
/* Of the runs of one point with different seeds. */
SeedSummary sweep_summarise(const Row *runs, guint count);
