#include "direct/max_min_sharing.h"

#define FOR_USES_OF_PATH(use, system, path) \
  for (const Use *(use) = (system)->uses.at + (path)->first_use; (use) < (system)->uses.at + (path)->end_use; (use)++)
#define FOR_USES_OF_LINK(use, system, link)                                                 \
  for (const Use *(use) = (system)->uses.at + (link)->first_use; (use) > (system)->uses.at; \
       (use) = (system)->uses.at + (use)->next)

/* Levels that differ by less are one. */
static const double rounding = 1e-9;

void max_min_init(MaxMin *system, int32_t links)
{
  *system = (MaxMin){.links = g_new0(SharedLink, (size_t)links), .reached_links = g_new(int32_t, (size_t)links)};
  *LIST_ADD(system->uses) = (Use){0};
}

void max_min_clear(MaxMin *system)
{
  g_free(system->links);
  g_free(system->paths.at);
  g_free(system->uses.at);
  g_free(system->reached_links);
  g_free(system->reached_paths);
  heap_clear(&system->stops);
}

int32_t max_min_add_path(MaxMin *system, double weight, double limit)
{
  const int32_t first = (int32_t)system->uses.count;
  system->reached_paths = list_grow(system->reached_paths, system->paths.count, sizeof(int32_t));
  *LIST_ADD(system->paths) = (Path){.weight = weight, .limit = limit, .first_use = first, .end_use = first};
  return (int32_t)system->paths.count - 1;
}

void max_min_add_use(MaxMin *system, int32_t link, double capacity, double share)
{
  const int32_t path = (int32_t)system->paths.count - 1;
  system->links[link].capacity = capacity;
  *LIST_ADD(system->uses) = (Use){.link = link, .path = path, .share = (float)share};
  system->paths.at[path].end_use++;
}

void max_min_change(MaxMin *system, int32_t index, int32_t change)
{
  Path *path = &system->paths.at[index];
  Use *uses = system->uses.at;
  path->flows += change;
  for (int32_t k = path->first_use; k < path->end_use && path->flows == MAX(change, 0); k++) {
    int32_t *first = &system->links[uses[k].link].first_use;
    if (change > 0) {
      uses[k].previous = 0;
      uses[k].next = *first;
      *first = uses[*first].previous = k;
    } else {
      *(uses[k].previous ? &uses[uses[k].previous].next : first) = uses[k].next;
      uses[uses[k].next].previous = uses[k].previous;
    }
  }
}

void max_min_begin(MaxMin *system)
{
  system->round++;
}

static void reach_link(MaxMin *system, int32_t index)
{
  SharedLink *link = &system->links[index];
  if (link->round != system->round) {
    *link = (SharedLink){link->capacity, link->first_use, system->round, .left = link->capacity};
    system->reached_links[system->link_count++] = index;
  }
}

/* In the agenda of stops, links have the even numbers and paths the odd ones. A link that a path has to itself is only
 * another limit, and matters if it is tighter than the shared ones. */
static void reach_path(MaxMin *system, int32_t index)
{
  Path *path = &system->paths.at[index];
  const double demand = path->flows * path->weight;
  double own = path->limit * path->flows, shared = INFINITY;
  path->round = system->round;
  path->level = NAN;
  FOR_USES_OF_PATH (use, system, path) {
    SharedLink *link = &system->links[use->link];
    const double most = use->share == 1 ? link->capacity : link->capacity / use->share;
    if (use_is_alone(use)) {
      own = MIN(own, most);
      continue;
    }
    shared = MIN(shared, most);
    reach_link(system, use->link);
    link->demand += use->share * demand;
    link->rising++;
  }
  if (own < shared)
    heap_set(&system->stops, 2 * system->path_count + 1, own / demand);
  system->reached_paths[system->path_count++] = index;
}

static void stop(MaxMin *system, Path *path, double level, int32_t bottleneck)
{
  if (!isnan(path->level))
    return;
  const double demand = path->flows * path->weight;
  path->level = level;
  path->bottleneck = bottleneck;
  FOR_USES_OF_PATH (use, system, path) {
    if (!use_is_alone(use)) {
      SharedLink *link = &system->links[use->link];
      link->left -= use->share * demand * level;
      link->demand -= use->share * demand;
      link->rising--;
    }
  }
}

/* The level at which a link is full only rises as paths stop elsewhere, so its entry is renewed when it comes up. */
static void take_link(MaxMin *system, HeapEntry entry)
{
  const int32_t index = system->reached_links[entry.item / 2];
  SharedLink *link = &system->links[index];
  if (link->rising > 0 && link->left > entry.key * (1 + rounding) * link->demand && link->demand > 0) {
    heap_set(&system->stops, entry.item, link->left / link->demand);
    return;
  }
  heap_take(&system->stops);
  link->full = link->rising > 0;
  FOR_USES_OF_LINK (use, system, link) {
    if (link->rising == 0)
      break;
    stop(system, &system->paths.at[use->path], entry.key, index);
  }
}

void max_min_solve(MaxMin *system, int32_t link)
{
  system->link_count = system->path_count = 0;
  reach_link(system, link);
  for (int32_t k = 0; k < system->link_count; k++)
    FOR_USES_OF_LINK (use, system, &system->links[system->reached_links[k]])
      if (system->paths.at[use->path].round != system->round)
        reach_path(system, use->path);
  for (int32_t k = 0; k < system->link_count; k++) {
    const SharedLink *reached = &system->links[system->reached_links[k]];
    if (reached->rising > 0)
      heap_set(&system->stops, 2 * k, reached->left / reached->demand);
  }
  while (system->stops.count > 0) {
    const HeapEntry first = heap_first(&system->stops);
    if (first.item % 2 == 0)
      take_link(system, first);
    else
      stop(system, &system->paths.at[system->reached_paths[heap_take(&system->stops) / 2]], first.key, -1);
  }
}
