#include "networks.h"

#include "topology/topology.h"

static const Wire wire = {1e-6, 1e9};

Graph *generate_graph(const char *topology, Shape shape)
{
  Wire wires[MAX_LEVELS];
  for (int k = 0; k < MAX_LEVELS; k++)
    wires[k] = wire;
  return topology_named(topology)->generate(shape, wires, NULL);
}

/* Of up to 100 nodes or so, and of any shape that the topology takes. */
static Graph *random_generated(GRand *random, const Topology *topology)
{
  enum { MOST_PRODUCT = 100 };
  Graph *graph = NULL;
  while (!graph) {
    Shape shape = {.count = topology->size_count > 0 ? topology->size_count : g_rand_int_range(random, 1, 5)};
    int32_t product = 1;
    for (int k = 0; k < shape.count; k++) {
      product *= shape.size[k] = g_rand_int_range(random, 1, topology->is_tree ? 4 : MAX(11 - 2 * shape.count, 6));
      shape.up[k] = g_rand_int_range(random, 1, k == 0 ? 3 : 4);
      shape.cables[k] = g_rand_int_range(random, 1, 3);
    }
    graph = product <= MOST_PRODUCT ? generate_graph(topology->name, shape) : NULL;
  }
  return graph;
}

static Graph *random_fabric(GRand *random)
{
  const int32_t nodes = g_rand_int_range(random, 2, 30), switches = g_rand_int_range(random, 2, 16);
  const double second_rail = g_rand_boolean(random) ? 0.3 : 0;
  Graph *graph = graph_new(&topology_ibnetdiscover, nodes, switches);
  for (int32_t node = 0; node < nodes; node++)
    do
      graph_connect(graph, node, nodes + g_rand_int_range(random, 0, switches), wire);
    while (g_rand_double(random) < second_rail);
  for (int32_t k = g_rand_int_range(random, switches / 2, 3 * switches); k > 0; k--) {
    const int32_t from = g_rand_int_range(random, 0, switches);
    graph_connect(graph, nodes + from, nodes + (from + g_rand_int_range(random, 1, switches)) % switches,
                  (Wire){wire.latency, wire.bandwidth * g_rand_int_range(random, 1, 4)});
  }
  graph_finish(graph);
  return graph;
}

Graph *random_graph(GRand *random, int kind)
{
  int count = 0;
  while (topology_at(count))
    count++;
  const Topology *topology = kind == ANY_CABLING ? NULL : topology_at(kind % (count + 1));
  return topology ? random_generated(random, topology) : random_fabric(random);
}

Damage random_damage(GRand *random, const Graph *graph)
{
  const Damage damage = damage_new(graph);
  const double share = g_rand_int_range(random, 0, 4) / 12.0;
  for (int32_t vertex = 0; vertex < graph->vertices; vertex++)
    damage.vertex_down[vertex] = g_rand_double(random) < share / 2;
  for (int32_t cable = 0; cable < graph_cable_count(graph); cable++)
    damage.cable_down[cable] = g_rand_double(random) < share;
  return damage;
}

int32_t *distances_from(const Graph *graph, Damage damage, int32_t from)
{
  int32_t *distance = g_new(int32_t, (size_t)graph->vertices);
  for (int32_t vertex = 0; vertex < graph->vertices; vertex++)
    distance[vertex] = vertex == from && !damage.vertex_down[from] ? 0 : -1;
  for (int32_t reach = 0, found = 1; found > 0; reach++) {
    found = 0;
    for (int32_t k = 0; k < 2 * graph_cable_count(graph); k++) {
      const int32_t near = graph->cables.at[k / 2].end[k % 2], far = graph->cables.at[k / 2].end[1 - k % 2];
      if (distance[near] == reach && (near == from || near >= graph->nodes) && distance[far] < 0 &&
          !damage.cable_down[k / 2] && !damage.vertex_down[far]) {
        distance[far] = reach + 1;
        found++;
      }
    }
  }
  return distance;
}
