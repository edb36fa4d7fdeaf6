/* A fat tree, numbered like SimGrid's, level after level. size[l] and wires[l] describe the cables between levels l and
 * l + 1.
 *
 * A vertex's index on its level is peer + peers * subtree. Its exits end with its ports: port p leads to parent p % up,
 * on parallel cable p / up. */
#include "topology/generators.h"

typedef struct {
  const Graph *graph;
  Damage damage;
  int32_t from, to;
  GArray *hops;
  int32_t below[MAX_LEVELS + 1]; /* the nodes under a vertex of this level */
  int32_t peers[MAX_LEVELS + 1]; /* the vertices of this level over the same nodes */
} Trip;

static Graph *generate(Shape shape, const Wire *wires, GError **error)
{
  double size = 1, switches = 0, cables = 0;
  for (int l = 0; l < shape.count; l++)
    size *= shape.size[l];
  double on_level = size;
  for (int l = 0; l < shape.count; l++) {
    cables += on_level * shape.up[l] * shape.cables[l];
    switches += on_level = on_level / shape.size[l] * shape.up[l];
  }
  if (!generated_size_fits(size, cables, error))
    return NULL;
  const int32_t nodes = (int32_t)size;
  Graph *graph = graph_new(&topology_fat_tree, nodes, (int32_t)switches);
  graph->shape = shape;
  for (int32_t l = 0, first = 0, width = nodes, peers = 1; l < shape.count; l++) {
    const int32_t up = shape.up[l];
    for (int32_t index = 0; index < width; index++) {
      const int32_t first_parent = first + width + index / peers / shape.size[l] * peers * up + index % peers;
      for (int32_t port = 0; port < up * shape.cables[l]; port++)
        graph_connect(graph, first + index, first_parent + peers * (port % up), wires[l]);
    }
    first += width;
    width = width / shape.size[l] * up;
    peers *= up;
  }
  graph_finish(graph);
  return graph;
}

static int32_t port_count(const Graph *graph, int level)
{
  return graph->shape.up[level] * graph->shape.cables[level];
}

/* The hop up from a port, or -1 if its cable does not work. */
static int32_t climb(const Trip *trip, int32_t vertex, int32_t port)
{
  const Graph *graph = trip->graph;
  const int32_t hop = graph->exits[graph->first_exit[vertex + 1] - port_count(graph, graph->level[vertex]) + port];
  return cable_works(graph, trip->damage, hop / 2) ? hop : -1;
}

/* The way down from a switch is fixed, but for the choice among parallel cables. */
static bool descend(const Trip *trip, int level, int32_t vertex)
{
  const Shape *shape = &trip->graph->shape;
  int32_t peer = trip->graph->place[vertex] % trip->peers[level];
  for (int l = level - 1; l >= 0; l--) {
    const int32_t parent = peer / trip->peers[l];
    peer %= trip->peers[l];
    const int32_t child = graph_vertex_at(trip->graph, l, peer + trip->peers[l] * (trip->to / trip->below[l]));
    int32_t hop = -1;
    for (int32_t k = 0; k < shape->cables[l] && hop < 0; k++)
      hop = climb(trip, child, parent + (trip->from + k) % shape->cables[l] * shape->up[l]);
    if (hop < 0)
      return false;
    g_array_append_val(trip->hops, (int32_t){hop ^ 1});
  }
  return true;
}

static bool ascend(const Trip *trip, int level, int32_t vertex)
{
  if (level > 0 && trip->from / trip->below[level] == trip->to / trip->below[level])
    return descend(trip, level, vertex);
  g_assert(level < trip->graph->shape.count); /* the top is above all nodes */
  const int32_t ports = port_count(trip->graph, level), d = trip->to / trip->peers[level];
  const guint length = trip->hops->len;
  for (int32_t k = 0; k < ports; k++) {
    const int32_t hop = climb(trip, vertex, (d + (k == 0 ? 0 : 1 + (d / ports + k - 1) % (ports - 1))) % ports);
    if (hop < 0)
      continue;
    g_array_append_val(trip->hops, hop);
    if (ascend(trip, level + 1, hop_head(trip->graph, hop)))
      return true;
    g_array_set_size(trip->hops, length);
  }
  return false;
}

/* d-mod-k. The destinations of a dead port spread evenly over the others. */
static bool route(const Graph *graph, Damage damage, int32_t from, int32_t to, GArray *hops)
{
  Trip trip = {graph, damage, from, to, hops, {1}, {1}};
  for (int l = 0; l < graph->shape.count; l++) {
    trip.below[l + 1] = trip.below[l] * graph->shape.size[l];
    trip.peers[l + 1] = trip.peers[l] * graph->shape.up[l];
  }
  return ascend(&trip, 0, from);
}

static const Wire *describe_for_simgrid(const Graph *graph, GString *parameters, const char **difference)
{
  const Shape *shape = &graph->shape;
  const int32_t *const lists[] = {shape->size, shape->up, shape->cables};
  g_string_append_printf(parameters, "%d", shape->count);
  for (size_t k = 0; k < G_N_ELEMENTS(lists); k++)
    append_numbers(g_string_append_c(parameters, ';'), lists[k], shape->count);
  for (int l = 0; l + 1 < shape->count; l++)
    if (shape->cables[l] > 1)
      *difference = "with parallel cables below the top level, SimGrid's fat tree takes other routes than esrsim";
  return common_wire(graph);
}

const Topology topology_fat_tree = {.name = "fat-tree",
                                    .size_key = "down",
                                    .size_noun = "level of down",
                                    .is_tree = true,
                                    .drawing = DRAWN_BY_LEVELS,
                                    .simgrid_name = "FAT_TREE",
                                    .generate = generate,
                                    .route = route,
                                    .describe_for_simgrid = describe_for_simgrid};
