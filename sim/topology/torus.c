/* A torus. Each node has a switch of its own, and the first dimension runs fastest. wires[d] is for dimension d. */
#include "topology/generators.h"

extern const Topology topology_torus;

/* The cables of a switch along one dimension. Round two nodes, both ways are the same cable. */
static int32_t degree(int32_t size)
{
  return MIN(size - 1, 2);
}

static Graph *generate(Shape shape, const Wire *wires, GError **error)
{
  double size = 1, ends = 0;
  Wire own = {0, 0};
  for (int d = 0; d < shape.count; d++) {
    size *= shape.size[d];
    ends += degree(shape.size[d]);
    own.bandwidth += degree(shape.size[d]) * wires[d].bandwidth;
  }
  if (!generated_size_fits(size, size * (1 + ends / 2), error))
    return NULL;
  const int32_t nodes = (int32_t)size;
  Graph *graph = graph_new(&topology_torus, nodes, nodes);
  graph->shape = shape;
  for (int32_t node = 0; node < nodes; node++) {
    graph_connect(graph, node, nodes + node, nodes > 1 ? own : wires[0]);
    graph->cables.at[node].inside = true;
  }
  for (int32_t node = 0; node < nodes; node++) {
    for (int32_t d = 0, stride = 1; d < shape.count; stride *= shape.size[d++]) {
      const int32_t at = node / stride % shape.size[d], next = (at + 1) % shape.size[d];
      if (next > at || shape.size[d] > 2)
        graph_connect(graph, nodes + node, nodes + node + (next - at) * stride, wires[d]);
    }
  }
  graph_finish(graph);
  return graph;
}

/* Half-way round, only those in the middle go backwards. */
static bool goes_forwards(int32_t from, int32_t to, int32_t size)
{
  const int32_t ahead = (to - from + size) % size;
  return 2 * ahead < size || (2 * ahead == size && 2 * from != size);
}

/* One dimension after the other, as SimGrid goes. */
static bool route(const Graph *graph, Damage damage, int32_t from, int32_t to, GArray *hops)
{
  int32_t at = from;
  bool open = rule_step(graph, damage, &at, graph->nodes + from, hops);
  for (int32_t d = 0, stride = 1; d < graph->shape.count; stride *= graph->shape.size[d++]) {
    const int32_t size = graph->shape.size[d], goal = to / stride % size;
    const int32_t turn = goes_forwards(from / stride % size, goal, size) ? 1 : size - 1;
    for (int32_t place = from / stride % size; open && place != goal; place = (place + turn) % size)
      open = rule_step(graph, damage, &at, at + ((place + turn) % size - place) * stride, hops);
  }
  return open && rule_step(graph, damage, &at, to, hops);
}

static const Wire *describe_for_simgrid(const Graph *graph, GString *parameters, const char **difference)
{
  (void)difference;
  int32_t sizes[MAX_LEVELS] = {0};
  int count = 0;
  for (int d = 0; d < graph->shape.count; d++)
    if (graph->shape.size[d] > 1) /* SimGrid refuses two links from a node to itself */
      sizes[count++] = graph->shape.size[d];
  append_numbers(parameters, sizes, count);
  return count > 0 ? common_wire(graph) : NULL;
}

const Topology topology_torus = {.name = "torus",
                                 .size_key = "dimensions",
                                 .size_noun = "dimension",
                                 .is_direct = true,
                                 .has_limiters = true,
                                 .drawing = DRAWN_AS_GRID,
                                 .simgrid_name = "TORUS",
                                 .generate = generate,
                                 .route = route,
                                 .describe_for_simgrid = describe_for_simgrid};
