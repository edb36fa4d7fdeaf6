/* A dragonfly, cabled like SimGrid's: all routers of a chassis to each other, those in the same place of a group's
 * chassis likewise, and each pair of groups once. Router j of a group, counted round and round, has the cable to group
 * j. */
#include "topology/generators.h"

#include <math.h>

extern const Topology topology_dragonfly;

/* Its sizes. wires[k] join two groups, two chassis, two routers of a chassis, and a node to its router. */
enum { DRAGONFLY_GROUPS, DRAGONFLY_CHASSIS, DRAGONFLY_ROUTERS, DRAGONFLY_NODES, DRAGONFLY_SIZES };

static int32_t group_size(const Shape *shape)
{
  return shape->size[DRAGONFLY_CHASSIS] * shape->size[DRAGONFLY_ROUTERS];
}

/* The router of a group that has its cable to another. */
static int32_t gateway(const Graph *graph, int32_t group, int32_t other)
{
  const int32_t size = group_size(&graph->shape);
  return graph->nodes + group * size + other % size;
}

static void connect_routers(Graph *graph, const Wire *wires)
{
  const int32_t in_chassis = graph->shape.size[DRAGONFLY_ROUTERS], in_group = group_size(&graph->shape);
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

static Graph *generate(Shape shape, const Wire *wires, GError **error)
{
  const double groups = shape.size[DRAGONFLY_GROUPS], routers = groups * group_size(&shape);
  const double nodes = routers * shape.size[DRAGONFLY_NODES];
  const double local = routers * (shape.size[DRAGONFLY_CHASSIS] + shape.size[DRAGONFLY_ROUTERS] - 2) / 2;
  if (!generated_size_fits(nodes, nodes + local + groups * (groups - 1) / 2, error))
    return NULL;
  Graph *graph = graph_new(&topology_dragonfly, (int32_t)nodes, (int32_t)routers);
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

/* To the router that leads out of the group, across, and on: each time first within the chassis. */
static bool route(const Graph *graph, Damage damage, int32_t from, int32_t to, GArray *hops)
{
  const Shape *shape = &graph->shape;
  const int32_t first = from / shape->size[DRAGONFLY_NODES], last = to / shape->size[DRAGONFLY_NODES];
  const int32_t here = first / group_size(shape), there = last / group_size(shape);
  /* Once the gateways outgrow one chassis, the way through a third group can be the shorter. */
  if (here != there && shape->size[DRAGONFLY_GROUPS] > shape->size[DRAGONFLY_ROUTERS])
    return false;
  int32_t at = from;
  return rule_step(graph, damage, &at, graph->nodes + first, hops) &&
         (here == there || (cross_group(graph, damage, &at, gateway(graph, here, there), hops) &&
                            rule_step(graph, damage, &at, gateway(graph, there, here), hops))) &&
         cross_group(graph, damage, &at, graph->nodes + last, hops) && rule_step(graph, damage, &at, to, hops);
}

/* Between its routers, it may have a whole multiple of the nodes' bandwidth. */
static const Wire *describe_for_simgrid(const Graph *graph, GString *parameters, const char **difference)
{
  const int32_t *size = graph->shape.size, in_group = group_size(&graph->shape);
  const Wire *wire = &graph->cables.at[0].wire;
  double links[DRAGONFLY_NODES] = {1, 1, 1};
  for (const Cable *cable = graph->cables.at + graph->nodes; cable < graph->cables.at + graph->cables.count; cable++) {
    const int32_t from = graph->place[cable->end[0]], to = graph->place[cable->end[1]];
    const int kind =
        (from / in_group == to / in_group) + (from / size[DRAGONFLY_ROUTERS] == to / size[DRAGONFLY_ROUTERS]);
    links[kind] = cable->wire.bandwidth / wire->bandwidth;
    if (links[kind] != floor(links[kind]) || cable->wire.latency != wire->latency)
      return NULL;
  }
  for (int k = 0; k < DRAGONFLY_NODES; k++)
    g_string_append_printf(parameters, "%d,%.0f;", size[k], links[k]);
  g_string_append_printf(parameters, "%d", size[DRAGONFLY_NODES]);
  if (size[DRAGONFLY_CHASSIS] > 1)
    *difference = "SimGrid's dragonfly loses track of the chassis, so some of its routes are not those of esrsim";
  return size[DRAGONFLY_GROUPS] <= size[DRAGONFLY_ROUTERS] ? wire : NULL;
}

const Topology topology_dragonfly = {.name = "dragonfly",
                                     .size_key = "dragonfly",
                                     .size_count = DRAGONFLY_SIZES,
                                     .size_noun = "number of dragonfly",
                                     .has_limiters = true,
                                     .drawing = DRAWN_AS_CIRCLE,
                                     .group_size = group_size,
                                     .simgrid_name = "DRAGONFLY",
                                     .generate = generate,
                                     .route = route,
                                     .describe_for_simgrid = describe_for_simgrid};
