#include "topology/generators.h"

/* The router of a group that has its cable to another. */
static int32_t gateway(const Graph *graph, int32_t group, int32_t other)
{
  const int32_t size = dragonfly_group_size(&graph->shape);
  return graph->nodes + group * size + other % size;
}

static void connect_routers(Graph *graph, const Wire *wires)
{
  const int32_t in_chassis = graph->shape.size[DRAGONFLY_ROUTERS], in_group = dragonfly_group_size(&graph->shape);
  for (int32_t router = 0; router < graph->vertices - graph->nodes; router++) {
    for (int32_t other = router + 1; other % in_chassis != 0; other++)
      graph_connect(graph, graph->nodes + router, graph->nodes + other, wires[DRAGONFLY_ROUTERS]);
    for (int32_t other = router + in_chassis; other / in_group == router / in_group; other += in_chassis)
      graph_connect(graph, graph->nodes + router, graph->nodes + other, wires[DRAGONFLY_CHASSIS]);
  }
  for (int32_t group = 0; group < graph->shape.size[DRAGONFLY_GROUPS]; group++)
    for (int32_t other = group + 1; other < graph->shape.size[DRAGONFLY_GROUPS]; other++)
      graph_connect(graph, gateway(graph, group, other), gateway(graph, other, group), wires[DRAGONFLY_GROUPS]);
}

Graph *dragonfly_generate(Shape shape, const Wire *wires, GError **error)
{
  const double groups = shape.size[DRAGONFLY_GROUPS], routers = groups * dragonfly_group_size(&shape);
  const double nodes = routers * shape.size[DRAGONFLY_NODES];
  const double local = routers * (shape.size[DRAGONFLY_CHASSIS] + shape.size[DRAGONFLY_ROUTERS] - 2) / 2;
  if (!generated_size_fits(nodes, nodes + local + groups * (groups - 1) / 2, error))
    return NULL;
  Graph *graph = graph_new(TOPOLOGY_DRAGONFLY, (int32_t)nodes, (int32_t)routers);
  graph->shape = shape;
  for (int32_t node = 0; node < graph->nodes; node++)
    graph_connect(graph, node, graph->nodes + node / shape.size[DRAGONFLY_NODES], wires[DRAGONFLY_NODES]);
  connect_routers(graph, wires);
  graph_finish(graph);
  return graph;
}

static bool cross_group(const Graph *graph, Damage damage, int32_t *at, int32_t router, GArray *hops)
{
  const int32_t in_chassis = graph->shape.size[DRAGONFLY_ROUTERS];
  const int32_t sideways = (router - graph->nodes) % in_chassis - (*at - graph->nodes) % in_chassis;
  return rule_step(graph, damage, at, *at + sideways, hops) && rule_step(graph, damage, at, router, hops);
}

bool dragonfly_route(const Graph *graph, Damage damage, int32_t from, int32_t to, GArray *hops)
{
  const Shape *shape = &graph->shape;
  const int32_t first = from / shape->size[DRAGONFLY_NODES], last = to / shape->size[DRAGONFLY_NODES];
  const int32_t here = first / dragonfly_group_size(shape), there = last / dragonfly_group_size(shape);
  /* Once the gateways outgrow one chassis, the way through a third group can be the shorter. */
  if (here != there && shape->size[DRAGONFLY_GROUPS] > shape->size[DRAGONFLY_ROUTERS])
    return false;
  int32_t at = from;
  return rule_step(graph, damage, &at, graph->nodes + first, hops) &&
         (here == there || (cross_group(graph, damage, &at, gateway(graph, here, there), hops) &&
                            rule_step(graph, damage, &at, gateway(graph, there, here), hops))) &&
         cross_group(graph, damage, &at, graph->nodes + last, hops) && rule_step(graph, damage, &at, to, hops);
}
