#include "routing/forwarding_tables.h"

ForwardingTables *forwarding_new(const Graph *graph)
{
  ForwardingTables *tables = g_new(ForwardingTables, 1);
  *tables = (ForwardingTables){graph, graph->first_exit[graph->nodes],
                               g_new0(int32_t *, (size_t)(graph->vertices - graph->nodes))};
  return tables;
}

void forwarding_free(ForwardingTables *tables)
{
  for (int32_t k = 0; k < tables->graph->vertices - tables->graph->nodes; k++)
    g_free(tables->hops[k]);
  g_free(tables->hops);
  g_free(tables);
}

int32_t *forwarding_table(ForwardingTables *tables, int32_t vertex)
{
  int32_t **table = &tables->hops[vertex - tables->graph->nodes];
  if (!*table) {
    *table = g_new(int32_t, (size_t)tables->host_ports);
    for (int32_t port = 0; port < tables->host_ports; port++)
      (*table)[port] = NO_ENTRY;
  }
  return *table;
}

static int32_t entry_of(const ForwardingTables *tables, int32_t vertex, int32_t port)
{
  const int32_t *table = tables->hops[vertex - tables->graph->nodes];
  return table ? table[port] : NO_ENTRY;
}

/* The hop from a node into its first cable that works, or -1. */
static int32_t first_port(const Graph *graph, Damage damage, int32_t node)
{
  FOR_EXITS (hop, graph, node)
    if (cable_works(graph, damage, *hop / 2))
      return *hop;
  return -1;
}

/* The destination chooses among equal hops, as under static routing. */
static int32_t shortest_hop(const Graph *graph, Paths *paths, Damage damage, int32_t vertex, int32_t to)
{
  FOR_EXITS (hop, graph, to)
    if (hop_head(graph, *hop) == vertex && cable_works(graph, damage, *hop / 2))
      return *hop ^ 1;
  const GArray *found = paths_find(paths, damage, vertex, to);
  guint choices = 0;
  while (choices < found->len && g_array_index(found, PathHop, choices).step == 0)
    choices++;
  return choices > 0 ? g_array_index(found, PathHop, (guint)to % choices).hop : -1;
}

static bool has_reached(const Graph *graph, const GArray *hops, int32_t vertex)
{
  for (guint k = 0; k < hops->len; k++)
    if (hop_head(graph, g_array_index(hops, int32_t, k)) == vertex)
      return true;
  return false;
}

bool forwarding_route(const ForwardingTables *tables, Paths *paths, Damage damage, int32_t from, int32_t to,
                      GArray *hops)
{
  const Graph *graph = tables->graph;
  const int32_t last = first_port(graph, damage, to);
  for (int32_t hop = first_port(graph, damage, from); hop >= 0 && last >= 0;) {
    const int32_t at = hop_head(graph, hop);
    if (!cable_works(graph, damage, hop / 2) || has_reached(graph, hops, at))
      return false;
    g_array_append_val(hops, hop);
    if (at == to)
      return true;
    hop = entry_of(tables, at, last / 2);
    hop = hop == NO_ENTRY ? shortest_hop(graph, paths, damage, at, to) : hop;
  }
  return false;
}

/* The next switch on the way to a port, or -1. */
static int32_t next_switch(const ForwardingTables *tables, int32_t vertex, int32_t port)
{
  const int32_t hop = entry_of(tables, vertex, port);
  return hop != NO_ENTRY && hop_head(tables->graph, hop) >= tables->graph->nodes ? hop_head(tables->graph, hop) : -1;
}

Indices forwarding_find_loop(const ForwardingTables *tables, int32_t *port)
{
  const Graph *graph = tables->graph;
  g_autofree int64_t *walk = g_new0(int64_t, (size_t)graph->vertices); /* the last one that came by */
  Indices loop = {0};
  int64_t walks = 0;
  for (*port = 0; *port < tables->host_ports; ++*port) {
    const int64_t earlier = walks;
    for (int32_t start = graph->nodes; start < graph->vertices; start++) {
      int32_t at = start;
      for (walks++; at >= 0 && walk[at] <= earlier; at = next_switch(tables, at, *port))
        walk[at] = walks;
      if (at < 0 || walk[at] != walks)
        continue;
      for (const int32_t first = at; loop.count == 0 || at != first; at = next_switch(tables, at, *port))
        *LIST_ADD(loop) = at;
      return loop;
    }
  }
  return loop;
}

ForwardingGaps forwarding_find_gaps(const ForwardingTables *tables)
{
  const Graph *graph = tables->graph;
  g_autofree int32_t *senders = g_new0(int32_t, (size_t)graph->vertices);
  ForwardingGaps gaps = {0};
  for (int32_t node = 0; node < graph->nodes; node++)
    senders[hop_head(graph, first_port(graph, (Damage){0}, node))]++;
  for (int32_t to = 0; to < graph->nodes; to++) {
    const int32_t last = first_port(graph, (Damage){0}, to);
    for (int32_t leaf = graph->nodes; leaf < graph->vertices; leaf++) {
      const int32_t pairs = senders[leaf] - (leaf == hop_head(graph, last));
      int32_t at = leaf;
      while (pairs > 0 && next_switch(tables, at, last / 2) >= 0)
        at = next_switch(tables, at, last / 2);
      if (pairs == 0 || entry_of(tables, at, last / 2) != NO_ENTRY)
        continue;
      gaps = gaps.pairs > 0 ? gaps : (ForwardingGaps){0, at, to};
      gaps.pairs += pairs;
    }
  }
  return gaps;
}
