#include "platform/platform.h"

#include "platform/router.h"

/* A file lists every route up to this size. That grows with the square of the nodes. */
enum { MOST_ROUTED_NODES = 300 };

char *xml_cluster(const char *topology, const char *parameters, int32_t nodes, double speed, double latency,
                  double bandwidth, double loopback_bandwidth)
{
  return g_strdup_printf(XML_PROLOGUE "<platform version=\"4.1\">\n  <zone id=\"world\" routing=\"Full\">\n"
                                      "    <cluster id=\"cluster\" prefix=\"node-\" suffix=\"\" radical=\"0-%d\"\n"
                                      "             topology=\"%s\" topo_parameters=\"%s\"\n"
                                      "             speed=\"%.15gf\" lat=\"%.15gs\" bw=\"%.15gBps\"\n"
                                      "             loopback_lat=\"0s\" loopback_bw=\"%.15gBps\"/>\n"
                                      "  </zone>\n</platform>\n",
                         nodes - 1, topology, parameters, speed, latency, bandwidth, loopback_bandwidth);
}

static char *export_cluster(const Platform *platform)
{
  const Shape *shape = &platform->graph->shape;
  const Wire wire = platform->graph->cables.at[0].wire;
  const int32_t *const lists[] = {shape->size, shape->up, shape->cables};
  g_autoptr(GString) parameters = g_string_new("");
  g_string_append_printf(parameters, "%d", shape->count);
  for (size_t k = 0; k < G_N_ELEMENTS(lists); k++)
    for (int l = 0; l < shape->count; l++)
      g_string_append_printf(parameters, "%c%d", l == 0 ? ';' : ',', lists[k][l]);
  return xml_cluster("FAT_TREE", parameters->str, platform->nodes, platform->speed, wire.latency, wire.bandwidth,
                     platform->memory_bandwidth);
}

static void append_route(GString *out, int32_t nodes, int32_t from, int32_t to, const int32_t *hops, guint count)
{
  g_string_append_printf(out, "    <route src=\"%s-%d\" dst=\"%s-%d\" symmetrical=\"NO\">",
                         from < nodes ? "node" : "switch", from, to < nodes ? "node" : "switch", to);
  for (guint k = 0; k < count; k++)
    g_string_append_printf(out, "<link_ctn id=\"cable-%d\" direction=\"%s\"/>", hops[k] / 2,
                           hops[k] % 2 ? "DOWN" : "UP");
  g_string_append(out, "</route>\n");
}

static void append_all_routes(GString *out, const Platform *platform)
{
  g_autoptr(Router) router = router_create(platform->graph);
  for (int32_t from = 0; from < platform->nodes; from++) {
    for (int32_t to = 0; to < platform->nodes; to++) {
      const Route *route = from != to ? router_route(router, from, to) : NULL;
      if (route && route->length > 0)
        append_route(out, platform->nodes, from, to, route->hops, (guint)route->length);
    }
  }
}

static void append_edges(GString *out, const Platform *platform)
{
  const Graph *graph = platform->graph;
  for (int32_t hop = 0; hop < 2 * graph_cable_count(graph); hop++)
    if (graph->cables.at[hop / 2].parallel == 0)
      append_route(out, platform->nodes, hop_tail(graph, hop), hop_head(graph, hop), &hop, 1);
}

/* SimGrid's cluster has one latency and one bandwidth, so any other tree is spelt out. */
static char *export_links(const Platform *platform, Warnings *warnings)
{
  const Graph *graph = platform->graph;
  const bool routed = platform->nodes <= MOST_ROUTED_NODES;
  if (!routed)
    warnings_add(warnings, "export-routes",
                 "levels differ on more than %d nodes, so the XML leaves routing to SimGrid's shortest paths, "
                 "which do not spread traffic over switches or cables",
                 MOST_ROUTED_NODES);
  GString *out = g_string_new(XML_PROLOGUE "<platform version=\"4.1\">\n");
  g_string_append_printf(out, "  <zone id=\"world\" routing=\"%s\">\n", routed ? "Full" : "DijkstraCache");
  for (int32_t node = 0; node < platform->nodes; node++)
    g_string_append_printf(out, "    <host id=\"node-%d\" speed=\"%.15gf\"/>\n", node, platform->speed);
  for (int32_t vertex = platform->nodes; !routed && vertex < graph->vertices; vertex++)
    g_string_append_printf(out, "    <router id=\"switch-%d\"/>\n", vertex);
  for (int32_t id = 0; id < graph_cable_count(graph); id++) {
    const Wire wire = graph->cables.at[id].wire;
    g_string_append_printf(
        out, "    <link id=\"cable-%d\" latency=\"%.15gs\" bandwidth=\"%.15gBps\" sharing_policy=\"SPLITDUPLEX\"/>\n",
        id, wire.latency, wire.bandwidth);
  }
  if (routed)
    append_all_routes(out, platform);
  else
    append_edges(out, platform);
  g_string_append(out, "  </zone>\n</platform>\n");
  return g_string_free(out, FALSE);
}

char *platform_export(const Platform *platform, Warnings *warnings)
{
  const Cable *cables = platform->graph->cables.at;
  for (guint k = 1; k < platform->graph->cables.count; k++)
    if (cables[k].wire.latency != cables[0].wire.latency || cables[k].wire.bandwidth != cables[0].wire.bandwidth)
      return export_links(platform, warnings);
  return platform->xml ? g_strdup(platform->xml) : export_cluster(platform);
}
