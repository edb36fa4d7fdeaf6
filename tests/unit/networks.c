#include "networks.h"

#include "topology/generators.h"

static const Wire wire = {1e-6, 1e9};

static Graph *random_tree(GRand *random)
{
  Shape shape = {.count = g_rand_int_range(random, 1, 5)};
  for (int l = 0; l < shape.count; l++) {
    shape.size[l] = g_rand_int_range(random, 1, 4);
    shape.up[l] = g_rand_int_range(random, 1, l == 0 ? 3 : 4);
    shape.cables[l] = g_rand_int_range(random, 1, 3);
  }
  return tree_generate(shape, (Wire[]){wire, wire, wire, wire}, NULL);
}

static Graph *random_torus(GRand *random)
{
  Shape shape = {.count = g_rand_int_range(random, 1, 4)};
  for (int d = 0; d < shape.count; d++)
    shape.size[d] = g_rand_int_range(random, 1, 11 - 2 * shape.count);
  return torus_generate(shape, (Wire[]){wire, wire, wire}, NULL);
}

static Graph *random_dragonfly(GRand *random)
{
  const Shape shape = {.count = DRAGONFLY_SIZES,
                       .size = {g_rand_int_range(random, 1, 6), g_rand_int_range(random, 1, 4),
                                g_rand_int_range(random, 1, 5), g_rand_int_range(random, 1, 3)}};
  return dragonfly_generate(shape, (Wire[]){wire, wire, wire, wire}, NULL);
}

static Graph *random_fabric(GRand *random)
{
  const int32_t nodes = g_rand_int_range(random, 2, 30), switches = g_rand_int_range(random, 2, 16);
  const double second_rail = g_rand_boolean(random) ? 0.3 : 0;
  Graph *graph = graph_new(TOPOLOGY_IBNETDISCOVER, nodes, switches);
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
  Graph *(*const makers[])(GRand *) = {random_tree, random_torus, random_dragonfly, random_fabric};
  return makers[(size_t)kind % G_N_ELEMENTS(makers)](random);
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
