#include "report/network_layout.h"

#include <math.h>

enum { HEADING = 18, TALLEST = 640, LARGEST_CELL = 56 };

typedef struct {
  int32_t across, down;    /* the nodes of a panel */
  int32_t panels, columns; /* and how many of them stand in a row */
  double cell;
} Grid;

/* A single row of nodes is folded. */
static Grid choose_grid(const Graph *graph)
{
  int32_t sizes[2] = {1, 1}, found = 0;
  for (int d = 0; d < graph->shape.count && found < 2; d++)
    if (graph->shape.size[d] > 1)
      sizes[found++] = graph->shape.size[d];
  if (found < 2) {
    sizes[0] = MIN(graph->nodes, 4 * (int32_t)ceil(sqrt(graph->nodes / 4.0)));
    sizes[1] = (graph->nodes - 1) / sizes[0] + 1;
  }
  const int32_t panels = (graph->nodes - 1) / (sizes[0] * sizes[1]) + 1;
  Grid best = {sizes[0], sizes[1], panels, 1, 0};
  for (int32_t columns = 1; columns <= panels; columns++) {
    const int32_t rows = (panels - 1) / columns + 1;
    const double cell = fmin((double)LAYOUT_WIDTH / columns / (sizes[0] + 1), (double)TALLEST / rows / (sizes[1] + 1));
    if (fmin(cell, LARGEST_CELL) >= best.cell)
      best = (Grid){sizes[0], sizes[1], panels, columns, fmin(cell, LARGEST_CELL)};
  }
  return best;
}

/* Panels too narrow for a heading have none. */
static double heading_height(Grid grid)
{
  return grid.cell * (grid.across + 1) >= 100 ? HEADING : 0;
}

static Point corner_of(Grid grid, int32_t panel)
{
  const int32_t row = panel / grid.columns;
  return (Point){panel % grid.columns * (grid.across + 1) * grid.cell,
                 row * ((grid.down + 1) * grid.cell + heading_height(grid)) + heading_height(grid)};
}

static void place_nodes(Layout *layout, Grid grid)
{
  const Graph *graph = layout->graph;
  const int32_t size = grid.across * grid.down;
  for (int32_t node = 0; node < graph->nodes; node++) {
    const Point corner = corner_of(grid, node / size);
    const int32_t row = node % size / grid.across;
    const Point at = {corner.x + grid.cell * (node % grid.across + 0.6), corner.y + grid.cell * (row + 0.6)};
    const double half = grid.cell * (graph_has_switches(graph) ? 0.22 : 0.42);
    layout->boxes[node] = (Box){{at.x + 0.36 * grid.cell, at.y + 0.36 * grid.cell}, half, half};
    if (graph_has_switches(graph))
      layout->boxes[graph->nodes + node] = (Box){at, 0.1 * grid.cell, 0.1 * grid.cell};
    if (node % size == 0 && heading_height(grid) > 0)
      layout_legend(layout, (Legend){g_strdup_printf("nodes %d-%d", node, MIN(node + size, graph->nodes) - 1),
                                     {at.x, corner.y - HEADING / 3.0},
                                     LEGEND_FROM});
  }
}

/* A cable whose ends are no neighbours in the figure leaves a stub at each. */
static void draw_cable(Layout *layout, Grid grid, int32_t id)
{
  const Cable *cable = &layout->graph->cables.at[id];
  const Point from = layout->boxes[cable->end[0]].centre, to = layout->boxes[cable->end[1]].centre;
  if (cable->inside || hypot(to.x - from.x, to.y - from.y) < 1.01 * grid.cell) {
    *LIST_ADD(layout->strokes) = (Stroke){id, from, to};
    return;
  }
  const int32_t apart = ABS(cable->end[1] - cable->end[0]);
  Point step = {0.3 * grid.cell, -0.3 * grid.cell};
  if (apart < grid.across * grid.down)
    step = apart % grid.across == 0 ? (Point){0, 0.6 * grid.cell} : (Point){0.6 * grid.cell, 0};
  *LIST_ADD(layout->strokes) = (Stroke){id, from, {from.x + step.x, from.y + step.y}};
  *LIST_ADD(layout->strokes) = (Stroke){id, to, {to.x - step.x, to.y - step.y}};
}

void layout_grid(Layout *layout)
{
  const Grid grid = choose_grid(layout->graph);
  place_nodes(layout, grid);
  for (int32_t cable = 0; cable < graph_cable_count(layout->graph); cable++)
    if (layout->shown[cable])
      draw_cable(layout, grid, cable);
  layout->height = corner_of(grid, grid.panels - 1).y + (grid.down + 1) * grid.cell;
  layout->caption = graph_has_switches(layout->graph)
                        ? "Nodes run row by row, each beside its own small switch. Stubs lead round the edge, and "
                          "slanted ones to other panels."
                        : "Nodes run row by row.";
}
