#include "routing/connected_components.h"

static int32_t find_root(int32_t *parent, int32_t vertex)
{
  while (parent[vertex] != vertex)
    vertex = parent[vertex] = parent[parent[vertex]];
  return vertex;
}

/* Of parts with equally many marked nodes, it is the one with the most others, and then the first. */
static int32_t find_largest(const Graph *graph, Damage damage, const bool *marked, int32_t *parent)
{
  g_autofree int64_t *size = g_new0(int64_t, (size_t)graph->vertices);
  g_autofree int32_t *counted = g_new0(int32_t, (size_t)graph->vertices); /* the last node in a part's size, plus 1 */
  int32_t largest = 0;
  for (int32_t node = 0; node < graph->nodes; node++) {
    FOR_EXITS (hop, graph, node) {
      const int32_t part = find_root(parent, hop_head(graph, *hop));
      if (cable_works(graph, damage, *hop / 2) && counted[part] != node + 1) {
        counted[part] = node + 1;
        size[part] += marked[node] ? MAX_PLATFORM_NODES + 1 : 1;
        largest = size[part] > size[largest] ? part : largest;
      }
    }
  }
  return largest;
}

void parts_keep_largest(const Graph *graph, Damage damage, bool *marked)
{
  g_autofree int32_t *parent = g_new0(int32_t, (size_t)graph->vertices);
  for (int32_t vertex = 0; vertex < graph->vertices; vertex++)
    parent[vertex] = vertex;
  for (int32_t cable = 0; cable < graph_cable_count(graph); cable++) {
    const int32_t *end = graph->cables.at[cable].end;
    if (end[0] >= graph->nodes && cable_works(graph, damage, cable))
      parent[find_root(parent, end[0])] = find_root(parent, end[1]);
  }
  const int32_t largest = find_largest(graph, damage, marked, parent);
  for (int32_t node = 0; node < graph->nodes; node++) {
    marked[node] = !graph_has_switches(graph) && !(damage.vertex_down && damage.vertex_down[node]);
    FOR_EXITS (hop, graph, node)
      marked[node] |= cable_works(graph, damage, *hop / 2) && find_root(parent, hop_head(graph, *hop)) == largest;
  }
}
