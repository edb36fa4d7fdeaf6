/* Weighted max-min sharing, as in SimGrid's network models.
 *
 * A path p has n_p flows, each with the rate w_p x_p, and takes the share s_pl of that from each of its links l:
 *
 *     sum_p s_pl n_p w_p x_p <= C_l,    w_p x_p <= limit_p.
 *
 * The levels x_p rise together from 0, and each stops when a link of its path is full. Flows on one path always have
 * one rate, so the work grows with the paths, however many ranks share a node. */
#pragma once

#include "base/huge_pages.h"
#include "base/list.h"
#include "base/prefetch.h"
#include "direct/flow_simulation.h"
#include "direct/indexed_heap.h"

#include <stdbool.h>

/* Large jobs spend their time waiting for memory, so a path and a link each fill one cache line. */
enum { INLINE_LINKS = 6 };

typedef struct {
  _Alignas(CACHE_LINE_BYTES) double weight;
  double limit;
  int32_t flows;
  int32_t length, forward; /* its links, and how many of them carry data; acknowledgements take the others */
  union {
    int32_t links[INLINE_LINKS];
    guint first_link; /* among the long paths' */
  };
  /* The solver's. */
  int32_t bottleneck; /* the link that stopped it, or -1 for a limit of its own */
  double level;
} Path;

typedef struct {
  _Alignas(CACHE_LINE_BYTES) double capacity;
  guint first_member;
  guint members : 31; /* the paths through it */
  guint full : 1;     /* it stopped a path in its last solve */
  int32_t users;      /* the members that have flows */
  /* The solver's. */
  uint32_t round;
  double left, demand;
  int32_t rising; /* the users that have not stopped */
  /* The caller's. */
  int32_t changes; /* since the last solve */
  double times;    /* the sum over those */
  double load;     /* its flows, by weight and share */
} SharedLink;

typedef struct {
  SharedLink *links;
  Path *paths;
  uint8_t *states; /* for each path */
  int32_t paths_in_all, path_room;
  Indices long_paths, members;
  Indices left_over[32]; /* the places that links have outgrown, by the logarithm of their room */
  double acknowledged;   /* the share of a rate that its acknowledgements take */
  /* What the last max_min_solve() has reached. */
  int32_t *reached_links, *reached_paths;
  int32_t link_count, path_count;
  int32_t *solved_paths; /* all of the round, which end with those */
  int32_t rising;
  uint32_t round;
  IndexedHeap stops;
} MaxMin;

static inline const int32_t *max_min_links(const MaxMin *system, const Path *path)
{
  return path->length <= INLINE_LINKS ? path->links : system->long_paths.at + path->first_link;
}

static inline double max_min_share(const MaxMin *system, const Path *path, int32_t place)
{
  return place < path->forward ? 1 : system->acknowledged;
}

static inline void max_min_prefetch_links(const MaxMin *system, int32_t index)
{
  const Path *path = &system->paths[index];
  const int32_t *links = max_min_links(system, path);
  for (int32_t k = 0; k < path->length; k++)
    prefetch_line(&system->links[links[k]]);
}

void max_min_init(MaxMin *system, int32_t links, double acknowledged);
void max_min_clear(MaxMin *system);
/* A path without flows. */
int32_t max_min_add_path(MaxMin *system, const PathPlan *plan);
/* Adds one flow, or takes one away. */
void max_min_change(MaxMin *system, int32_t index, int32_t change);

/* Finds the levels of all paths that shared links connect with this link, unless the round has done so. */
void max_min_solve(MaxMin *system, int32_t link);
/* Starts to fetch what the solves of these links will need. It is to be called before each, with those that are left.
 */
void max_min_prefetch(const MaxMin *system, const int32_t *links, int32_t count);
/* Ends a round, in which no flow comes or goes and no link is solved twice. */
void max_min_end(MaxMin *system);
