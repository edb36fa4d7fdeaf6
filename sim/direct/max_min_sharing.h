/* Weighted max-min sharing, as in SimGrid's network models.
 *
 * A path p has n_p flows, each with the rate w_p x_p, and takes the share s_pl of that from each of its links l:
 *
 *     sum_p s_pl n_p w_p x_p <= C_l,    w_p x_p <= limit_p.
 *
 * The levels x_p rise together from 0, and each stops when a link of its path is full. Flows on one path always have
 * one rate, so the work grows with the paths, however many ranks share a node. */
#pragma once

#include "base/list.h"
#include "direct/indexed_heap.h"

#include <stdbool.h>

/* Index 0 of `uses` is never one, and ends a list. */
typedef struct {
  int32_t link, path;
  int32_t next, previous; /* among the link's, while the path has flows */
  float share;
} Use;

typedef struct {
  double weight, limit;
  int32_t first_use, end_use;
  int32_t flows;
  /* The solver's. */
  int32_t bottleneck; /* the link that stopped it, or -1 for a limit of its own */
  uint32_t round;
  double level;
} Path;

typedef struct {
  double capacity;
  int32_t first_use;
  /* The solver's. */
  uint32_t round;
  int32_t rising; /* the uses whose paths have not stopped */
  bool full;      /* it stopped a path */
  double left, demand;
} SharedLink;

typedef struct {
  SharedLink *links;
  LIST(Path) paths;
  LIST(Use) uses;
  /* What the last max_min_solve() has reached. */
  int32_t *reached_links, *reached_paths;
  int32_t link_count, path_count;
  uint32_t round;
  IndexedHeap stops;
} MaxMin;

static inline bool use_is_alone(const Use *use)
{
  return use->next == 0 && use->previous == 0;
}

void max_min_init(MaxMin *system, int32_t links);
void max_min_clear(MaxMin *system);
/* A path without flows. Its links follow, and their capacities. */
int32_t max_min_add_path(MaxMin *system, double weight, double limit);
void max_min_add_use(MaxMin *system, int32_t link, double capacity, double share);
/* Adds one flow, or takes one away. */
void max_min_change(MaxMin *system, int32_t index, int32_t change);

/* Starts a round, in which no link is solved twice. */
void max_min_begin(MaxMin *system);
/* Finds the levels of all paths that shared links connect with this link, unless the round has done so. */
void max_min_solve(MaxMin *system, int32_t link);
