#include "direct/wiring.h"

#include "base/array.h"
#include "platform/links.h"
#include "platform/message_cost.h"

/* The nodes' resources come after the platform's links. */
Wiring wiring_create(Network *network, double time)
{
  const Platform *platform = network->scenario->platform;
  return (Wiring){network, traffic_create(links_count(platform) + RESOURCES * platform->nodes, time, &network->effort),
                  g_new0(int32_t, (size_t)platform->nodes), g_new0(int32_t, RESOURCES * (size_t)platform->nodes),
                  g_array_new(FALSE, FALSE, sizeof(int32_t))};
}

void wiring_clear(Wiring *wiring)
{
  traffic_free(wiring->traffic);
  g_free(wiring->inside);
  g_free(wiring->resources);
  g_array_unref(wiring->links);
}

static void add_uses(const Wiring *wiring, double share)
{
  const Network *network = wiring->network;
  for (const int32_t *link = ELEMENTS(wiring->links, int32_t), *end = link + wiring->links->len; link < end; link++)
    traffic_add_link(wiring->traffic, *link,
                     links_wire(network->scenario->platform, network->router->damage, *link).bandwidth, share);
}

static int32_t add_path(Wiring *wiring, int32_t from, int32_t to)
{
  const Platform *platform = wiring->network->scenario->platform;
  Router *router = wiring->network->router;
  double latency = 0, slowness = 0;
  links_between(platform, router, wiring->network->pinned, from, to, wiring->links);
  for (guint k = 0; k < wiring->links->len; k++) {
    const Wire wire = links_wire(platform, router->damage, g_array_index(wiring->links, int32_t, k));
    latency += wire.latency;
    slowness += 1 / wire.bandwidth;
  }
  const FlowClaim claim = flow_claim(platform, latency, slowness);
  const int32_t path = traffic_add_path(wiring->traffic, latency, claim.weight, claim.most_rate);
  add_uses(wiring, 1);
  const double acknowledged = message_cost(platform, from == to, 0).acknowledged;
  if (acknowledged > 0) {
    links_between(platform, router, NULL, to, from, wiring->links);
    add_uses(wiring, acknowledged);
  }
  return path;
}

/* A route's mark is its path plus 1. Routes end when the machine changes, as this does. */
int32_t wiring_between(Wiring *wiring, int from_rank, int to_rank)
{
  const Network *network = wiring->network;
  const int32_t from = network->node_of[from_rank], to = network->node_of[to_rank];
  Route *chosen = g_hash_table_size(network->pinned) > 0 ? routes_find(network->pinned, from, to) : NULL;
  int32_t *mark =
      from == to ? &wiring->inside[from] : &(chosen ? chosen : router_route(network->router, from, to))->mark;
  if (*mark == 0)
    *mark = add_path(wiring, from, to) + 1;
  return *mark - 1;
}

void wiring_send(Wiring *wiring, int32_t path, size_t bytes, Waiters ends, Waiters waiters)
{
  const int32_t *node_of = wiring->network->node_of;
  const MessageCost cost =
      message_cost(wiring->network->scenario->platform,
                   node_of[wiring_rank(wiring, ends.one)] == node_of[wiring_rank(wiring, ends.other)], (double)bytes);
  wiring->network->effort.messages++;
  traffic_start(wiring->traffic, path, traffic_latency(wiring->traffic, path) * cost.latency_factor + cost.delay,
                ((double)bytes + ENVELOPE_BYTES) / cost.bandwidth_factor, waiters);
}

/* On a resource's path, the amounts are seconds. */
void wiring_spend(Wiring *wiring, int32_t waiter, WorkTime time, Resource resource)
{
  const int32_t index = RESOURCES * wiring->network->node_of[wiring_rank(wiring, waiter)] + (int32_t)resource;
  if (time.shared > 0 && wiring->resources[index] == 0) {
    wiring->resources[index] = traffic_add_path(wiring->traffic, 0, 1, INFINITY) + 1;
    traffic_add_link(wiring->traffic, links_count(wiring->network->scenario->platform) + index, 1, 1);
  }
  traffic_start(wiring->traffic, time.shared > 0 ? wiring->resources[index] - 1 : NO_PATH, time.alone, time.shared,
                (Waiters){waiter, NOBODY});
}
