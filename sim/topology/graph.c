#include "topology/graph.h"

Graph *graph_new(const Topology *topology, int32_t nodes, int32_t switches)
{
  Graph *graph = g_new(Graph, 1);
  *graph = (Graph){.topology = topology, .nodes = nodes, .vertices = nodes + switches};
  return graph;
}

void graph_connect(Graph *graph, int32_t from, int32_t to, Wire wire)
{
  *LIST_ADD(graph->cables) = (Cable){.end = {from, to}, .wire = wire};
}

void graph_free(Graph *graph)
{
  g_free(graph->cables.at);
  g_free(graph->first_exit);
  g_free(graph->exits);
  g_free(graph->level);
  g_free(graph->place);
  g_free(graph->first_on_level);
  g_free(graph->by_level);
  g_free(graph);
}

static void index_exits(Graph *graph)
{
  const int32_t hops = 2 * graph_cable_count(graph);
  g_autofree int32_t *filled = g_new0(int32_t, (size_t)graph->vertices);
  graph->first_exit = g_new0(int32_t, (size_t)graph->vertices + 1);
  graph->exits = g_new0(int32_t, (size_t)hops + 1);
  for (int32_t hop = 0; hop < hops; hop++)
    graph->first_exit[hop_tail(graph, hop) + 1] += hop_head(graph, hop) >= graph->nodes;
  for (int32_t vertex = 0; vertex < graph->vertices; vertex++)
    graph->first_exit[vertex + 1] += graph->first_exit[vertex];
  for (int32_t hop = 0; hop < hops; hop++)
    if (hop_head(graph, hop) >= graph->nodes)
      graph->exits[graph->first_exit[hop_tail(graph, hop)] + filled[hop_tail(graph, hop)]++] = hop;
}

static void number_parallel_cables(Graph *graph)
{
  g_autofree int32_t *seen = g_new0(int32_t, (size_t)graph->vertices);
  for (int32_t vertex = 0; vertex < graph->vertices; vertex++) {
    FOR_EXITS (hop, graph, vertex)
      graph->cables.at[*hop / 2].parallel = seen[hop_head(graph, *hop)]++;
    FOR_EXITS (hop, graph, vertex)
      graph->cables.at[*hop / 2].width = seen[hop_head(graph, *hop)];
    FOR_EXITS (hop, graph, vertex)
      seen[hop_head(graph, *hop)] = 0;
  }
}

/* Switches that no node reaches join the top level, but are never leaves. */
static void find_levels(Graph *graph)
{
  g_autofree int32_t *queue = g_new0(int32_t, (size_t)graph->vertices);
  int32_t *level = graph->level = g_new0(int32_t, (size_t)graph->vertices);
  int32_t count = 0;
  for (; count < graph->nodes; count++)
    queue[count] = count;
  for (int32_t k = 0; k < count; k++) {
    FOR_EXITS (hop, graph, queue[k]) {
      const int32_t next = hop_head(graph, *hop);
      if (level[next] == 0) {
        graph->levels = level[next] = level[queue[k]] + 1;
        queue[count++] = next;
      }
    }
  }
  for (int32_t vertex = graph->nodes; vertex < graph->vertices; vertex++)
    if (level[vertex] == 0)
      graph->levels = level[vertex] = MAX(graph->levels, 2);
}

/* `last` is NULL, or not 0 for the vertices that count last on their level. */
static void index_levels(Graph *graph, const int32_t *last)
{
  int32_t *first = graph->first_on_level = g_new0(int32_t, (size_t)graph->levels + 2);
  graph->place = g_new0(int32_t, (size_t)graph->vertices);
  graph->by_level = g_new0(int32_t, (size_t)graph->vertices);
  for (int pass = 0; pass < 2; pass++)
    for (int32_t vertex = 0; vertex < graph->vertices; vertex++)
      if ((last && last[vertex] != 0) == pass)
        graph->place[vertex] = first[graph->level[vertex] + 1]++;
  for (int32_t level = 0; level <= graph->levels; level++)
    first[level + 1] += first[level];
  for (int32_t vertex = 0; vertex < graph->vertices; vertex++)
    graph->by_level[first[graph->level[vertex]] + graph->place[vertex]] = vertex;
}

void graph_finish(Graph *graph)
{
  index_exits(graph);
  number_parallel_cables(graph);
  find_levels(graph);
  index_levels(graph, NULL);
}

void graph_set_levels(Graph *graph, const int32_t *levels)
{
  graph->levels = 1;
  for (int32_t vertex = 0; vertex < graph->vertices; vertex++)
    graph->levels = MAX(graph->levels, levels[vertex] == 0 ? graph->level[vertex] : 1);
  for (int32_t vertex = 0; vertex < graph->vertices; vertex++)
    if (levels[vertex] != 0)
      graph->level[vertex] = MIN(levels[vertex], graph->levels);
  g_free(graph->place);
  g_free(graph->first_on_level);
  g_free(graph->by_level);
  index_levels(graph, levels);
}

int32_t graph_find_hop(const Graph *graph, int32_t from, int32_t to, int32_t parallel)
{
  const bool backwards = to < graph->nodes;
  FOR_EXITS (hop, graph, backwards ? to : from)
    if (hop_head(graph, *hop) == (backwards ? from : to) && graph->cables.at[*hop / 2].parallel == parallel)
      return *hop ^ backwards;
  return -1;
}

int32_t graph_leaf_of(const Graph *graph, int32_t node)
{
  return graph_has_switches(graph) ? graph->place[hop_head(graph, graph->exits[graph->first_exit[node]])] : node;
}

Damage damage_new(const Graph *graph)
{
  const size_t cables = graph->cables.count + 1;
  const Damage damage = {g_new0(bool, (size_t)graph->vertices), g_new0(bool, cables), g_new(double, cables)};
  for (size_t cable = 0; cable < cables; cable++)
    damage.cable_factor[cable] = 1;
  return damage;
}

Damage damage_copy(const Graph *graph, Damage damage)
{
  const size_t cables = graph->cables.count + 1;
  return (Damage){g_memdup2(damage.vertex_down, (size_t)graph->vertices * sizeof(bool)),
                  g_memdup2(damage.cable_down, cables * sizeof(bool)),
                  g_memdup2(damage.cable_factor, cables * sizeof(double))};
}

void damage_clear(Damage *damage)
{
  g_free(damage->vertex_down);
  g_free(damage->cable_down);
  g_free(damage->cable_factor);
  *damage = (Damage){0};
}

int32_t *graph_distances_from(const Graph *graph, int32_t node)
{
  int32_t *distance = g_new(int32_t, (size_t)graph->vertices);
  g_autofree int32_t *queue = g_new(int32_t, (size_t)graph->vertices);
  for (int32_t vertex = 0; vertex < graph->vertices; vertex++)
    distance[vertex] = vertex == node ? 0 : INT32_MAX;
  queue[0] = node;
  for (int32_t head = 0, tail = 1; head < tail; head++) {
    FOR_EXITS (hop, graph, queue[head]) {
      const int32_t next = hop_head(graph, *hop);
      if (distance[next] == INT32_MAX)
        distance[queue[tail++] = next] = distance[queue[head]] + 1;
    }
  }
  for (const Cable *cable = graph->cables.at; cable < graph->cables.at + graph->cables.count; cable++)
    if (cable->end[0] < graph->nodes && distance[cable->end[1]] < distance[cable->end[0]] - 1)
      distance[cable->end[0]] = distance[cable->end[1]] + 1;
  return distance;
}
