#include "report/network_layout.h"

#include "topology/topology.h"

#include <math.h>

enum { RADIUS = 230, DEPTH = 84, HEADING = 30 };
static const Point centre = {LAYOUT_WIDTH / 2.0, RADIUS + DEPTH + HEADING};

/* Turns count clockwise from the top. */
static Point polar(double turns, double radius)
{
  return (Point){centre.x + radius * sin(2 * G_PI * turns), centre.y - radius * cos(2 * G_PI * turns)};
}

static int32_t group_size_of(const Graph *graph)
{
  return graph->topology->group_size(&graph->shape);
}

static int32_t groups_of(const Graph *graph)
{
  return (graph->vertices - graph->nodes) / group_size_of(graph);
}

/* The share of the circle for one router. Groups stand one such share apart. */
static double pitch_of(const Graph *graph)
{
  return 1.0 / groups_of(graph) / (group_size_of(graph) + 1);
}

static double turns_of(const Graph *graph, int32_t router)
{
  const int32_t group = router / group_size_of(graph);
  return (router + group + 1) * pitch_of(graph);
}

static void place_vertices(Layout *layout)
{
  const Graph *graph = layout->graph;
  const int32_t each = graph->nodes / (graph->vertices - graph->nodes);
  const double arc = 2 * G_PI * RADIUS * pitch_of(graph);
  const int32_t columns = (int32_t)CLAMP(round(sqrt(each * arc / DEPTH)), 1, each), rows = (each - 1) / columns + 1;
  const double step = fmin((DEPTH - 14.0) / rows, 20), half = 0.36 * fmin(step, arc / columns);
  for (int32_t node = 0; node < graph->nodes; node++) {
    const int32_t column = node % each / rows;
    const double aside = (column - (columns - 1) / 2.0) * pitch_of(graph) * fmin(1.0 / columns, step / arc);
    const Point at = polar(turns_of(graph, node / each) + aside, RADIUS + 14 + step * (node % each % rows + 0.5));
    layout->boxes[node] = (Box){at, half, half};
  }
  for (int32_t router = 0; router < graph->vertices - graph->nodes; router++)
    layout->boxes[graph->nodes + router] =
        (Box){polar(turns_of(graph, router), RADIUS), fmin(0.25 * arc, 4), fmin(0.25 * arc, 4)};
  const int32_t groups = groups_of(graph);
  for (int32_t group = 0; group < groups; group += groups / 36 + 1)
    layout_legend(layout, (Legend){g_strdup_printf("group %d", group),
                                   polar((group + 0.5) / groups, RADIUS + 14 + step * rows + 24), LEGEND_AROUND});
}

/* The farther apart its ends are, the nearer a cable bends to the centre. */
static void draw_cable(Layout *layout, int32_t id)
{
  const Cable *cable = &layout->graph->cables.at[id];
  const Point from = layout->boxes[cable->end[0]].centre, to = layout->boxes[cable->end[1]].centre;
  const double kept = fmax(1 - 0.6 * hypot(to.x - from.x, to.y - from.y) / RADIUS, 0);
  const int32_t group_size = group_size_of(layout->graph), *place = layout->graph->place;
  const double pull = place[cable->end[0]] / group_size == place[cable->end[1]] / group_size ? kept : 0.2;
  if (cable->end[0] < layout->graph->nodes)
    *LIST_ADD(layout->strokes) = (Stroke){id, from, to};
  else
    layout_curve(
        layout, id, from,
        (Point){centre.x + pull * ((from.x + to.x) / 2 - centre.x), centre.y + pull * ((from.y + to.y) / 2 - centre.y)},
        to);
}

void layout_circle(Layout *layout)
{
  place_vertices(layout);
  for (int32_t cable = 0; cable < graph_cable_count(layout->graph); cable++)
    if (layout->shown[cable])
      draw_cable(layout, cable);
  layout->height = 2 * centre.y;
  layout->caption = "The routers run clockwise from the top, each with its nodes outside it.";
}
