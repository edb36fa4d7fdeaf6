#include "engine/route_links.h"

#include "platform/link_numbering.h"

#include <string.h>

double network_route(Network *network, Routes *routes, int32_t from, int32_t to, GArray *links)
{
  const Platform *platform = network->scenario->platform;
  g_array_set_size(links, 0);
  if (platform->xml)
    return network->engine->foreign_route(network->self, from, to, links);
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(int32_t));
  links_between(platform, network->router, routes, from, to, numbers);
  double latency = 0;
  for (guint k = 0; k < numbers->len; k++) {
    const Wire wire = links_wire(platform, network->router->damage, g_array_index(numbers, int32_t, k));
    g_array_append_val(links, ((Link){g_array_index(numbers, int32_t, k), wire.bandwidth, false}));
    latency += wire.latency;
  }
  return latency;
}

char *network_link_name(const Network *network, int32_t link)
{
  const Platform *platform = network->scenario->platform;
  return platform->xml ? g_strdup(network->engine->foreign_link(network->self, link)) : links_name(platform, link);
}

bool network_check_route(Network *network, int32_t from, int32_t to, GError **error)
{
  const Platform *platform = network->scenario->platform;
  if (!platform->xml)
    return true;
  g_autoptr(GArray) links = g_array_new(FALSE, FALSE, sizeof(Link));
  double speed = 0;
  return !isnan(network_route(network, NULL, from, to, links)) ||
         BAD_INPUT(error, "%s: the job needs a route from %s to %s, and there is none", platform->origin,
                   network->engine->foreign_node(network->self, from, &speed),
                   network->engine->foreign_node(network->self, to, &speed));
}

double network_end_bandwidth(Network *network, int32_t from, int32_t to)
{
  const Platform *platform = network->scenario->platform;
  if (!platform->xml) {
    const Route *route = router_route(network->router, from, to);
    const Cable *cables = platform->graph->cables.at;
    const int32_t skipped = cables[route->hops[0] / 2].inside;
    return fmin(cables[route->hops[skipped] / 2].wire.bandwidth,
                cables[route->hops[route->length - 1 - skipped] / 2].wire.bandwidth);
  }
  g_autoptr(GArray) links = g_array_new(FALSE, FALSE, sizeof(Link));
  network_route(network, NULL, from, to, links);
  /* A limiter stands for a whole node, and is no link of the network. */
  for (guint k = 0; k < links->len; k++)
    if (!strstr(network->engine->foreign_link(network->self, g_array_index(links, Link, k).number), "_limiter"))
      return g_array_index(links, Link, k).bandwidth;
  return platform->node.memory_bandwidth;
}
