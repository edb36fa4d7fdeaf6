#include "direct/max_min_sharing.h"

#include "base/prefetch.h"

#include <string.h>

G_STATIC_ASSERT(sizeof(Path) == CACHE_LINE_BYTES && sizeof(SharedLink) == CACHE_LINE_BYTES);

/* A path without flows is idle. The others wait until the round reaches them. */
enum { IDLE, WAITING, RISING, STOPPED };
enum { LEAST_MEMBER_ROOM = 4, FETCH_AHEAD = 6 };

/* Levels that differ by less are one. */
static const double rounding = 1e-9;

void max_min_init(MaxMin *system, int32_t links, double acknowledged)
{
  *system = (MaxMin){.links = huge_new((size_t)links * sizeof(SharedLink)),
                     .acknowledged = acknowledged,
                     .reached_links = g_new(int32_t, (size_t)links),
                     .round = 1};
}

void max_min_clear(MaxMin *system)
{
  huge_free(system->links);
  huge_free(system->paths);
  g_free(system->states);
  g_free(system->long_paths.at);
  g_free(system->members.at);
  for (size_t k = 0; k < G_N_ELEMENTS(system->left_over); k++)
    g_free(system->left_over[k].at);
  g_free(system->reached_links);
  g_free(system->solved_paths);
  heap_clear(&system->stops);
}

static guint take_room(MaxMin *system, guint room)
{
  Indices *left_over = &system->left_over[g_bit_storage(room) - 1];
  if (left_over->count > 0)
    return (guint)left_over->at[--left_over->count];
  indices_extend(&system->members, room);
  return system->members.count - room;
}

/* A link's members lie together, with room up to a power of two. */
static void add_member(MaxMin *system, SharedLink *link, int32_t path)
{
  const guint count = link->members;
  if (count == 0 || (count >= LEAST_MEMBER_ROOM && (count & (count - 1)) == 0)) {
    const guint first = take_room(system, MAX(2 * count, LEAST_MEMBER_ROOM));
    memcpy(system->members.at + first, system->members.at + link->first_member, count * sizeof path);
    if (count > 0)
      *LIST_ADD(system->left_over[g_bit_storage(count) - 1]) = (int32_t)link->first_member;
    link->first_member = first;
  }
  system->members.at[link->first_member + link->members++] = path;
}

static void grow_paths(MaxMin *system)
{
  const size_t room = MAX(2 * (size_t)system->path_room, 64);
  system->paths = huge_grow(system->paths, room * sizeof(Path));
  system->states = g_renew(uint8_t, system->states, room);
  system->reached_paths = system->solved_paths = g_renew(int32_t, system->solved_paths, room);
  system->path_room = (int32_t)room;
}

int32_t max_min_add_path(MaxMin *system, const PathPlan *plan)
{
  if (system->paths_in_all == system->path_room)
    grow_paths(system);
  const int32_t index = system->paths_in_all++;
  Path *path = &system->paths[index];
  *path = (Path){.weight = plan->weight, .limit = plan->limit, .length = plan->length, .forward = plan->forward};
  system->states[index] = IDLE;
  if (plan->length > INLINE_LINKS)
    path->first_link = system->long_paths.count;
  for (int32_t k = 0; k < plan->length; k++) {
    const Use use = plan->uses[k];
    *(plan->length > INLINE_LINKS ? LIST_ADD(system->long_paths) : &path->links[k]) = use.link;
    system->links[use.link].capacity = use.capacity;
    add_member(system, &system->links[use.link], index);
  }
  return index;
}

void max_min_change(MaxMin *system, int32_t index, int32_t change)
{
  Path *path = &system->paths[index];
  path->flows += change;
  if (path->flows != MAX(change, 0))
    return;
  system->states[index] = change > 0 ? WAITING : IDLE;
  const int32_t *links = max_min_links(system, path);
  for (int32_t k = 0; k < path->length; k++)
    system->links[links[k]].users += change;
}

static void reach_link(MaxMin *system, int32_t index)
{
  SharedLink *link = &system->links[index];
  if (link->round == system->round)
    return;
  link->round = system->round;
  link->left = link->capacity;
  link->demand = link->rising = 0;
  link->full = false;
  system->reached_links[system->link_count++] = index;
  prefetch_line(system->members.at + link->first_member);
}

/* Moves them to the front of the members, where the next search ends early if they have not changed. */
static const int32_t *users_of(const MaxMin *system, const SharedLink *link)
{
  int32_t *first = system->members.at + link->first_member, *user = first;
  for (int32_t *member = first, *end = first + link->users; user < end; member++) {
    const int32_t path = *member;
    if (system->states[path] != IDLE) {
      *member = *user;
      *user++ = path;
    }
  }
  return first;
}

static void reach_users(MaxMin *system, const SharedLink *link)
{
  uint8_t *states = system->states;
  for (const int32_t *user = users_of(system, link), *end = user + link->users; user < end; user++) {
    if (states[*user] == WAITING) {
      states[*user] = RISING;
      system->reached_paths[system->path_count++] = *user;
      prefetch_line(&system->paths[*user]);
    }
  }
}

/* In the agenda of stops, links have the even numbers and paths the odd ones. A link that a path has to itself is only
 * another limit, and matters if it is tighter than the shared ones. */
static void add_demand(MaxMin *system, int32_t number)
{
  const Path *path = &system->paths[system->reached_paths[number]];
  const int32_t *links = max_min_links(system, path);
  const double demand = path->flows * path->weight;
  double own = path->limit * path->flows, shared = INFINITY;
  for (int32_t k = 0; k < path->length; k++) {
    SharedLink *link = &system->links[links[k]];
    const double most = k < path->forward ? link->capacity : link->capacity / system->acknowledged;
    if (link->users == 1) {
      own = MIN(own, most);
      continue;
    }
    shared = MIN(shared, most);
    reach_link(system, links[k]);
    link->demand += max_min_share(system, path, k) * demand;
    link->rising++;
  }
  if (own < shared)
    heap_set(&system->stops, 2 * number + 1, own / demand);
}

/* The search through the links keeps ahead of the paths, which are fetched meanwhile. */
static void reach_all(MaxMin *system)
{
  for (int32_t link = 0, path = 0; link < system->link_count || path < system->path_count;) {
    if (link < system->link_count && system->path_count - path < 4 * FETCH_AHEAD) {
      reach_users(system, &system->links[system->reached_links[link++]]);
      continue;
    }
    if (path + FETCH_AHEAD < system->path_count)
      max_min_prefetch_links(system, system->reached_paths[path + FETCH_AHEAD]);
    add_demand(system, path++);
  }
}

static void stop(MaxMin *system, int32_t index, double level, int32_t bottleneck)
{
  if (system->states[index] != RISING)
    return;
  Path *path = &system->paths[index];
  const int32_t *links = max_min_links(system, path);
  const double demand = path->flows * path->weight;
  system->states[index] = STOPPED;
  system->rising--;
  path->level = level;
  path->bottleneck = bottleneck;
  for (int32_t k = 0; k < path->length; k++) {
    SharedLink *link = &system->links[links[k]];
    if (link->users > 1) {
      const double taken = max_min_share(system, path, k) * demand;
      link->left -= taken * level;
      link->demand -= taken;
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
  const int32_t *users = system->members.at + link->first_member;
  for (int32_t k = 0; link->full && k < link->users; k++)
    if (system->states[users[k]] == RISING)
      prefetch_line(&system->paths[users[k]]);
  for (int32_t k = 0; link->rising > 0; k++)
    stop(system, users[k], entry.key, index);
}

/* Each stage reads what the one before has fetched. */
void max_min_prefetch(const MaxMin *system, const int32_t *links, int32_t count)
{
  enum { LINK = 16, MEMBERS = 12, STATES = 9, USERS = 6, THEIR_LINKS = 3, MOST = 16 };
  if (count <= LINK)
    return;
  prefetch_line(&system->links[links[LINK]]);
  const SharedLink *link = &system->links[links[MEMBERS]];
  if (link->round != system->round)
    prefetch_line(system->members.at + link->first_member);
  link = &system->links[links[STATES]];
  for (guint k = 0; link->round != system->round && k < MIN(link->members, MOST); k++)
    prefetch_line(&system->states[system->members.at[link->first_member + k]]);
  link = &system->links[links[USERS]];
  const int32_t *users = link->round != system->round ? users_of(system, link) : NULL;
  for (int32_t k = 0; users && k < MIN(link->users, MOST); k++)
    prefetch_line(&system->paths[users[k]]);
  link = &system->links[links[THEIR_LINKS]];
  for (int32_t k = 0; link->round != system->round && k < MIN(link->users, MOST); k++)
    max_min_prefetch_links(system, system->members.at[link->first_member + (guint)k]);
}

void max_min_solve(MaxMin *system, int32_t link)
{
  system->reached_paths += system->path_count;
  system->link_count = system->path_count = 0;
  reach_link(system, link);
  reach_all(system);
  for (int32_t k = 0; k < system->link_count; k++) {
    const SharedLink *reached = &system->links[system->reached_links[k]];
    if (reached->rising > 0)
      heap_set(&system->stops, 2 * k, reached->left / reached->demand);
  }
  for (system->rising = system->path_count; system->rising > 0;) {
    const HeapEntry first = heap_first(&system->stops);
    if (first.item % 2 == 0)
      take_link(system, first);
    else
      stop(system, system->reached_paths[heap_take(&system->stops) / 2], first.key, -1);
  }
  heap_take_all(&system->stops);
}

void max_min_end(MaxMin *system)
{
  for (const int32_t *path = system->solved_paths; path < system->reached_paths + system->path_count; path++)
    system->states[*path] = WAITING;
  system->reached_paths = system->solved_paths;
  system->link_count = system->path_count = 0;
  system->round++;
}
