#include "platform/simgrid_xml.h"

#include "base/array.h"
#include "platform/link_numbering.h"
#include "platform/node_and_switch_names.h"

#include <math.h>

/* A file lists every route up to this size. That grows with the square of the nodes. */
enum { MOST_ROUTED_NODES = 300 };

/* Returns false if SimGrid has no cluster like this network. */
static bool append_cluster(GString *out, const Platform *platform, Warnings *warnings)
{
  const Topology *topology = platform->graph->topology;
  g_autoptr(GString) parameters = g_string_new("");
  const char *difference = NULL;
  const Wire *wire =
      topology->describe_for_simgrid ? topology->describe_for_simgrid(platform->graph, parameters, &difference) : NULL;
  if (!wire)
    return false;
  g_string_append_printf(out,
                         "  <zone id=\"world\" routing=\"Full\">\n"
                         "    <cluster id=\"cluster\" prefix=\"node-\" suffix=\"\" radical=\"0-%d\"\n"
                         "             topology=\"%s\" topo_parameters=\"%s\"\n"
                         "             speed=\"%.15gf\" lat=\"%.15gs\" bw=\"%.15gBps\"\n",
                         platform->nodes - 1, topology->simgrid_name, parameters->str, platform->node.speed,
                         wire->latency, wire->bandwidth);
  if (platform->limiter > 0)
    g_string_append_printf(out, "             limiter_link=\"%.15gBps\"\n", platform->limiter);
  g_string_append_printf(out, "             loopback_lat=\"0s\" loopback_bw=\"%.15gBps\"/>\n",
                         platform->node.memory_bandwidth);
  if (difference)
    warnings_add(warnings, "export-routes", "%s", difference);
  return true;
}

static void append_id(GString *out, const char *attribute, const Platform *platform, int32_t vertex)
{
  const bool node = vertex < platform->nodes;
  g_autofree char *id = node && names_are_given(platform)
                            ? g_markup_escape_text(platform->names.labels.at[vertex].text, -1)
                            : g_strdup_printf("%s-%d", node ? "node" : "switch", vertex);
  g_string_append_printf(out, " %s=\"%s\"", attribute, id);
}

static void append_route(GString *out, const Platform *platform, int32_t from, int32_t to, const int32_t *links,
                         guint count)
{
  append_id(g_string_append(out, "    <route"), "src", platform, from);
  append_id(out, "dst", platform, to);
  g_string_append(out, " symmetrical=\"NO\">");
  for (const int32_t *link = links; link < links + count; link++) {
    if (*link < links_memory(platform, 0))
      g_string_append_printf(out, "<link_ctn id=\"cable-%d\" direction=\"%s\"/>", *link / 2, *link % 2 ? "DOWN" : "UP");
    else
      g_string_append_printf(out, "<link_ctn id=\"limiter-%d\"/>", *link - links_limiter(platform, 0));
  }
  g_string_append(out, "</route>\n");
}

static void append_all_routes(GString *out, const Platform *platform)
{
  g_autoptr(Router) router = platform_router(platform);
  g_autoptr(GArray) links = g_array_new(FALSE, FALSE, sizeof(int32_t));
  for (int32_t link = links_limiter(platform, 0); link < links_count(platform); link++)
    g_string_append_printf(out, "    <link id=\"limiter-%d\" latency=\"0s\" bandwidth=\"%.15gBps\"/>\n",
                           link - links_limiter(platform, 0), platform->limiter);
  for (int32_t from = 0; from < platform->nodes; from++) {
    for (int32_t to = 0; to < platform->nodes; to++) {
      g_array_set_size(links, 0);
      if (from != to)
        links_on_route(platform, (Damage){0}, router_route(router, from, to), links);
      if (links->len > 0)
        append_route(out, platform, from, to, ELEMENTS(links, int32_t), links->len);
    }
  }
}

static void append_edges(GString *out, const Platform *platform)
{
  const Graph *graph = platform->graph;
  for (int32_t hop = 0; hop < 2 * graph_cable_count(graph); hop++)
    if (graph->cables.at[hop / 2].parallel == 0)
      append_route(out, platform, hop_tail(graph, hop), hop_head(graph, hop), &hop, 1);
}

static void append_links(GString *out, const Platform *platform, Warnings *warnings)
{
  const Graph *graph = platform->graph;
  const bool routed = platform->nodes <= MOST_ROUTED_NODES;
  if (!routed)
    warnings_add(warnings, "export-routes",
                 "this network of more than %d nodes is no cluster of SimGrid's, so the XML leaves routing to its "
                 "shortest paths, which do not spread traffic over switches or cables%s",
                 MOST_ROUTED_NODES, platform->limiter > 0 ? ", and have no limiters" : "");
  g_string_append_printf(out, "  <zone id=\"world\" routing=\"%s\">\n", routed ? "Full" : "DijkstraCache");
  for (int32_t node = 0; node < platform->nodes; node++) {
    append_id(g_string_append(out, "    <host"), "id", platform, node);
    g_string_append_printf(out, " speed=\"%.15gf\"/>\n", platform->node.speed);
  }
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
}

char *xml_export(const Platform *platform, Warnings *warnings)
{
  if (platform->xml)
    return g_strdup(platform->xml);
  const Messaging *messaging = &platform->messaging;
  if (messaging->between.count + messaging->inside.count + messaging->overhead + messaging->gap +
          messaging->eager_limit >
      0)
    warnings_add(warnings, "export-terms",
                 "the XML has only the links: messages will lack their delays, overhead, rate and eager limit");
  GString *out = g_string_new(XML_PROLOGUE XML_ROOT "\n");
  const bool spelt_out =
      (platform->routing == ROUTING_HASHED || platform->tables) && platform->nodes <= MOST_ROUTED_NODES;
  if (platform->routing != ROUTING_STATIC && !spelt_out)
    warnings_add(warnings, "export-routes", "the XML has no way to say routing = %s, so its routes are static",
                 platform->routing == ROUTING_HASHED ? "hashed" : (platform->tables ? "tables" : "balanced"));
  if (spelt_out || !append_cluster(out, platform, warnings))
    append_links(out, platform, warnings);
  return g_string_free(g_string_append(out, "  </zone>\n</platform>\n"), FALSE);
}
