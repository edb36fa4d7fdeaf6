#include "report/network_layout.h"

#include <math.h>

enum { MARGIN = 56, TOP = 34, MOST_ROWS = 32, LETTER_WIDTH = 7, LINE_HEIGHT = 11, LONGEST_NAME = 28 };
static const double width = LAYOUT_WIDTH - MARGIN;

static double row_of(const Graph *graph, int32_t level)
{
  return TOP + (graph->levels - level) * fmax(fmin(95, 380.0 / graph->levels), 24);
}

static Box switch_box(double x, double y, double room)
{
  return (Box){{x, y}, fmin(0.4 * room, 22), 6};
}

/* A leaf is as wide as the columns of the nodes whose first cable it has. Returns where they end. */
static double place_leaves(Layout *layout)
{
  const Graph *graph = layout->graph;
  const int32_t leaves = graph_width(graph, 1);
  g_autofree int32_t *count = g_new0(int32_t, (size_t)leaves);
  g_autofree double *left = g_new0(double, (size_t)leaves + 1);
  int32_t most = 1;
  for (int32_t node = 0; node < graph->nodes; node++) {
    const int32_t own = ++count[graph_leaf_of(graph, node)];
    most = MAX(most, own);
  }
  const int32_t rows = MIN(most, MAX(MOST_ROWS, (int32_t)sqrt(graph->nodes / 4.0)));
  for (int32_t leaf = 0; leaf < leaves; leaf++)
    left[leaf + 1] = left[leaf] + fmax(ceil((double)count[leaf] / rows), 1) + 0.25;
  const double column = width / left[leaves], row = fmin(20, 256.0 / rows), top = row_of(graph, 1) + 24;
  for (int32_t leaf = 0; leaf < leaves; leaf++) {
    layout->boxes[graph_vertex_at(graph, 1, leaf)] = switch_box(
        MARGIN + column * (left[leaf] + left[leaf + 1]) / 2, row_of(graph, 1), column * (left[leaf + 1] - left[leaf]));
    count[leaf] = 0;
  }
  for (int32_t node = 0; node < graph->nodes; node++) {
    const int32_t leaf = graph_leaf_of(graph, node), k = count[leaf]++, across = k / rows;
    const Point centre = {MARGIN + column * (left[leaf] + 0.625 + across), top + row * (k % rows + 0.5)};
    layout->boxes[node] = (Box){centre, fmin(0.45 * column, 22), 0.42 * row};
  }
  layout_legend(layout, (Legend){g_strdup("nodes"), {0, top + row * rows / 2}, LEGEND_FROM});
  return top + row * rows;
}

static int leftmost_first(gconstpointer a, gconstpointer b, gpointer boxes)
{
  const double left = ((Box *)boxes)[*(const int32_t *)a].centre.x,
               right = ((Box *)boxes)[*(const int32_t *)b].centre.x;
  return (left > right + 1e-6) - (left < right - 1e-6);
}

/* Evenly, in the order of the mean places of their children, so that few cables cross. */
static void place_level(Layout *layout, int32_t level)
{
  const Graph *graph = layout->graph;
  g_autoptr(GArray) row = g_array_new(FALSE, FALSE, sizeof(int32_t));
  g_array_append_vals(row, &graph->by_level[graph->first_on_level[level]], (guint)graph_width(graph, level));
  for (guint k = 0; k < row->len; k++) {
    const int32_t vertex = g_array_index(row, int32_t, k);
    double sum = 0, children = 0;
    FOR_EXITS (hop, graph, vertex) {
      if (graph->level[hop_head(graph, *hop)] < level) {
        sum += layout->boxes[hop_head(graph, *hop)].centre.x;
        children++;
      }
    }
    layout->boxes[vertex].centre.x = sum / fmax(children, 1);
  }
  g_array_sort_with_data(row, leftmost_first, layout->boxes);
  const double room = width / fmax(row->len, 1);
  for (guint k = 0; k < row->len; k++) {
    const int32_t vertex = g_array_index(row, int32_t, k);
    const Box box = layout->boxes[vertex] = switch_box(MARGIN + room * (k + 0.5), row_of(graph, level), room);
    const char *name = layout->names ? layout->names[vertex - graph->nodes] : NULL;
    const double length = name ? LETTER_WIDTH * (double)g_utf8_strlen(name, -1) : INFINITY;
    const Point above = {box.centre.x, box.centre.y - 14 - (length > room && k % 2 ? LINE_HEIGHT : 0)};
    if (length <= 2 * room)
      layout_legend(layout, (Legend){g_strdup(name), above, LEGEND_AROUND});
  }
}

/* Under the nodes, as many as fit. Returns the height that they take. */
static double name_leaves(Layout *layout, double top)
{
  const Graph *graph = layout->graph;
  const int32_t leaves = graph_width(graph, 1), room = layout->names ? LINE_HEIGHT : 3 * LINE_HEIGHT;
  const int32_t stride = 1 << (int)fmax(ceil(log2(leaves * room / width)), 0);
  glong longest = 1;
  for (int32_t leaf = 0; leaf < leaves; leaf += stride) {
    const int32_t vertex = graph_vertex_at(graph, 1, leaf);
    const Point at = {layout->boxes[vertex].centre.x, top + 10};
    if (layout->names) {
      layout_legend(layout, (Legend){g_strdup(layout->names[vertex - graph->nodes]), at, LEGEND_HANGING});
      longest = MAX(longest, g_utf8_strlen(layout->names[vertex - graph->nodes], -1));
    } else {
      layout_legend(layout, (Legend){g_strdup_printf("%d", leaf), at, LEGEND_AROUND});
    }
  }
  layout_legend(layout, (Legend){g_strdup("leaf"), {0, top + 10}, LEGEND_FROM});
  return 20 + LETTER_WIDTH * (double)MIN(longest, LONGEST_NAME);
}

static void draw_cable(Layout *layout, int32_t id)
{
  const Graph *graph = layout->graph;
  const Cable *cable = &graph->cables.at[id];
  Point from = layout->boxes[cable->end[0]].centre, to = layout->boxes[cable->end[1]].centre;
  const double room = fmin(layout->boxes[cable->end[0]].half_width, layout->boxes[cable->end[1]].half_width);
  const double aside = (cable->parallel - (cable->width - 1) / 2.0) * fmin(3, 2 * room / cable->width);
  from.x += aside;
  to.x += aside;
  if (cable->end[0] < graph->nodes) /* beside the column, where the nodes above do not hide it */
    layout_curve(layout, id, from, (Point){from.x + 2.6 * layout->boxes[cable->end[0]].half_width, from.y}, to);
  else if (from.y == to.y)
    layout_curve(layout, id, from, (Point){(from.x + to.x) / 2, from.y - 50}, to);
  else
    *LIST_ADD(layout->strokes) = (Stroke){id, from, to};
}

void layout_levels(Layout *layout)
{
  const Graph *graph = layout->graph;
  const double bottom = place_leaves(layout);
  layout->height = bottom + name_leaves(layout, bottom);
  for (int32_t level = 1; level <= graph->levels; level++) {
    layout_legend(layout, (Legend){g_strdup_printf("level %d", level), {0, row_of(graph, level)}, LEGEND_FROM});
    if (level > 1)
      place_level(layout, level);
  }
  for (int32_t cable = 0; cable < graph_cable_count(graph); cable++)
    if (layout->shown[cable])
      draw_cable(layout, cable);
  layout->caption = graph->first_exit[graph->nodes] > graph->nodes
                        ? "Each node stands under the leaf of its first cable, and its other cables are drawn only if "
                          "they are damaged. So a leaf may look empty, and a node may work under a dead leaf."
                        : "Each node stands under its leaf, the first at the top.";
}
