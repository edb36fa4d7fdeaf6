#include "direct/flow_path_cache.h"

#include "base/array.h"
#include "base/prefetch.h"
#include "platform/link_numbering.h"
#include "platform/message_cost.h"

enum { LEAST_ROOM = 8 };

/* The nodes' resources come after the platform's links. */
PathTable path_table_create(Network *network, double time)
{
  const Platform *platform = network->scenario->platform;
  const bool rough = network->scenario->rough || platform->noise; /* under which times are samples anyway */
  const int32_t links = links_count(platform) + RESOURCES * platform->nodes;
  return (PathTable){
      network,
      traffic_create(links, message_cost(platform, false, 0).acknowledged, time, rough, &network->effort),
      g_new0(Destinations, (size_t)platform->nodes),
      g_new0(int32_t, RESOURCES * (size_t)platform->nodes),
      g_array_new(FALSE, FALSE, sizeof(int32_t)),
      g_array_new(FALSE, FALSE, sizeof(Use))};
}

void path_table_clear(PathTable *paths)
{
  traffic_free(paths->traffic);
  for (int32_t node = 0; node < paths->network->scenario->platform->nodes; node++)
    g_free(paths->destinations[node].slots);
  g_free(paths->destinations);
  g_free(paths->resources);
  g_array_unref(paths->uses);
  g_array_unref(paths->links);
}

/* Of the links that were found last. Returns their latency, and the sum of their inverse bandwidths. */
static double add_uses(const PathTable *paths, double *slowness)
{
  const Network *network = paths->network;
  const guint before = paths->uses->len;
  Use *uses = ELEMENTS(g_array_set_size(paths->uses, before + paths->links->len), Use) + before;
  double latency = *slowness = 0;
  for (guint k = 0; k < paths->links->len; k++) {
    const int32_t link = g_array_index(paths->links, int32_t, k);
    const Wire wire = links_wire(network->scenario->platform, network->router->damage, link);
    uses[k] = (Use){link, wire.bandwidth};
    latency += wire.latency;
    *slowness += 1 / wire.bandwidth;
  }
  return latency;
}

/* Over the links that were found last. */
static Destination add_path(PathTable *paths, int32_t from, int32_t to)
{
  const Platform *platform = paths->network->scenario->platform;
  double slowness = 0;
  g_array_set_size(paths->uses, 0);
  const double latency = add_uses(paths, &slowness);
  const FlowClaim claim = flow_claim(platform, latency, slowness);
  const int32_t forward = (int32_t)paths->uses->len;
  if (message_cost(platform, from == to, 0).acknowledged > 0) {
    links_find(platform, paths->network->router, to, from, paths->links);
    add_uses(paths, &slowness);
  }
  const PathPlan plan = {latency, claim.weight, claim.most_rate, ELEMENTS(paths->uses, Use), (int32_t)paths->uses->len,
                         forward};
  return (Destination){to, traffic_add_path(paths->traffic, &plan) + 1, latency};
}

static uint32_t first_place(const Destinations *known, int32_t to)
{
  return (uint32_t)((uint64_t)((uint32_t)to * 0x9e3779b9U) * known->room >> 32);
}

void path_table_prefetch(const PathTable *paths, int from_rank, int to_rank)
{
  const Destinations *known = &paths->destinations[paths->network->node_of[from_rank]];
  if (known->slots)
    prefetch_line(&known->slots[first_place(known, paths->network->node_of[to_rank])]);
}

/* The one with that node, or else a free one. */
static Destination *slot_for(const Destinations *known, int32_t to)
{
  uint32_t place = first_place(known, to);
  while (known->slots[place].path != 0 && known->slots[place].to != to)
    place = (place + 1) & (known->room - 1);
  return &known->slots[place];
}

static void grow(Destinations *known)
{
  const Destinations before = *known;
  known->room = MAX(2 * before.room, LEAST_ROOM);
  known->slots = g_new0(Destination, known->room);
  for (uint32_t k = 0; k < before.room; k++)
    if (before.slots[k].path != 0)
      *slot_for(known, before.slots[k].to) = before.slots[k];
  g_free(before.slots);
}

static Destination by_router(PathTable *paths, int32_t from, int32_t to)
{
  Destinations *known = &paths->destinations[from];
  Destination *slot = known->slots ? slot_for(known, to) : NULL;
  if (slot && slot->path != 0)
    return *slot;
  if (8 * ++known->count > 7 * known->room)
    grow(known);
  links_find(paths->network->scenario->platform, paths->network->router, from, to, paths->links);
  slot = slot_for(known, to);
  *slot = add_path(paths, from, to);
  return *slot;
}

/* A balanced route's mark is its path plus 1. Routes end when the machine changes, as this does. */
static Destination destination_of(PathTable *paths, int32_t from, int32_t to)
{
  const Network *network = paths->network;
  Route *chosen = network->router->routing == ROUTING_BALANCED ? routes_find(network->pinned, from, to) : NULL;
  if (!chosen)
    return by_router(paths, from, to);
  if (chosen->mark == 0) {
    links_between(network->scenario->platform, network->router, network->pinned, from, to, paths->links);
    chosen->mark = add_path(paths, from, to).path;
  }
  return (Destination){to, chosen->mark, traffic_latency(paths->traffic, chosen->mark - 1)};
}

void path_table_send(PathTable *paths, size_t bytes, Waiters ends, Waiters waiters)
{
  const int32_t *node_of = paths->network->node_of;
  const int32_t from = node_of[path_table_rank(paths, ends.one)], to = node_of[path_table_rank(paths, ends.other)];
  const Destination destination = destination_of(paths, from, to);
  const MessageCost cost = message_cost(paths->network->scenario->platform, from == to, (double)bytes);
  paths->network->effort.messages++;
  traffic_start(paths->traffic, destination.path - 1, destination.latency * cost.latency_factor + cost.delay,
                ((double)bytes + ENVELOPE_BYTES) / cost.bandwidth_factor, waiters);
}

/* On a resource's path, the amounts are seconds. */
void path_table_spend(PathTable *paths, int32_t waiter, WorkTime time, Resource resource)
{
  const int32_t index = RESOURCES * paths->network->node_of[path_table_rank(paths, waiter)] + (int32_t)resource;
  if (time.shared > 0 && paths->resources[index] == 0) {
    const Use use = {links_count(paths->network->scenario->platform) + index, 1};
    paths->resources[index] = traffic_add_path(paths->traffic, &(PathPlan){0, 1, INFINITY, &use, 1, 1}) + 1;
  }
  traffic_start(paths->traffic, time.shared > 0 ? paths->resources[index] - 1 : NO_PATH, time.alone, time.shared,
                (Waiters){waiter, NOBODY});
}
