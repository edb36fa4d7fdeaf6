#include "direct/flow_path_cache.h"

#include "base/array.h"
#include "platform/link_numbering.h"
#include "platform/message_cost.h"

/* The nodes' resources come after the platform's links. */
PathTable path_table_create(Network *network, double time)
{
  const Platform *platform = network->scenario->platform;
  const bool rough = network->scenario->rough || platform->noise; /* under which times are samples anyway */
  return (PathTable){network,
                     traffic_create(links_count(platform) + RESOURCES * platform->nodes, time, rough, &network->effort),
                     g_new0(int32_t, (size_t)platform->nodes), g_new0(int32_t, RESOURCES * (size_t)platform->nodes),
                     g_array_new(FALSE, FALSE, sizeof(int32_t))};
}

void path_table_clear(PathTable *paths)
{
  traffic_free(paths->traffic);
  g_free(paths->inside);
  g_free(paths->resources);
  g_array_unref(paths->links);
}

static void add_uses(const PathTable *paths, double share)
{
  const Network *network = paths->network;
  for (const int32_t *link = ELEMENTS(paths->links, int32_t), *end = link + paths->links->len; link < end; link++)
    traffic_add_link(paths->traffic, *link,
                     links_wire(network->scenario->platform, network->router->damage, *link).bandwidth, share);
}

static int32_t add_path(PathTable *paths, int32_t from, int32_t to)
{
  const Platform *platform = paths->network->scenario->platform;
  Router *router = paths->network->router;
  double latency = 0, slowness = 0;
  links_between(platform, router, paths->network->pinned, from, to, paths->links);
  for (guint k = 0; k < paths->links->len; k++) {
    const Wire wire = links_wire(platform, router->damage, g_array_index(paths->links, int32_t, k));
    latency += wire.latency;
    slowness += 1 / wire.bandwidth;
  }
  const FlowClaim claim = flow_claim(platform, latency, slowness);
  const int32_t path = traffic_add_path(paths->traffic, latency, claim.weight, claim.most_rate);
  add_uses(paths, 1);
  const double acknowledged = message_cost(platform, from == to, 0).acknowledged;
  if (acknowledged > 0) {
    links_between(platform, router, NULL, to, from, paths->links);
    add_uses(paths, acknowledged);
  }
  return path;
}

/* A route's mark is its path plus 1. Routes end when the machine changes, as this does. */
int32_t path_table_between(PathTable *paths, int from_rank, int to_rank)
{
  const Network *network = paths->network;
  const int32_t from = network->node_of[from_rank], to = network->node_of[to_rank];
  Route *chosen = g_hash_table_size(network->pinned) > 0 ? routes_find(network->pinned, from, to) : NULL;
  int32_t *mark =
      from == to ? &paths->inside[from] : &(chosen ? chosen : router_route(network->router, from, to))->mark;
  if (*mark == 0)
    *mark = add_path(paths, from, to) + 1;
  return *mark - 1;
}

void path_table_send(PathTable *paths, int32_t path, size_t bytes, Waiters ends, Waiters waiters)
{
  const int32_t *node_of = paths->network->node_of;
  const MessageCost cost = message_cost(
      paths->network->scenario->platform,
      node_of[path_table_rank(paths, ends.one)] == node_of[path_table_rank(paths, ends.other)], (double)bytes);
  paths->network->effort.messages++;
  traffic_start(paths->traffic, path, traffic_latency(paths->traffic, path) * cost.latency_factor + cost.delay,
                ((double)bytes + ENVELOPE_BYTES) / cost.bandwidth_factor, waiters);
}

/* On a resource's path, the amounts are seconds. */
void path_table_spend(PathTable *paths, int32_t waiter, WorkTime time, Resource resource)
{
  const int32_t index = RESOURCES * paths->network->node_of[path_table_rank(paths, waiter)] + (int32_t)resource;
  if (time.shared > 0 && paths->resources[index] == 0) {
    paths->resources[index] = traffic_add_path(paths->traffic, 0, 1, INFINITY) + 1;
    traffic_add_link(paths->traffic, links_count(paths->network->scenario->platform) + index, 1, 1);
  }
  traffic_start(paths->traffic, time.shared > 0 ? paths->resources[index] - 1 : NO_PATH, time.alone, time.shared,
                (Waiters){waiter, NOBODY});
}
