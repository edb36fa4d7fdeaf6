/* The machine at the end of a run: switches in rows, and the nodes of each leaf in a column below it. */
#include "report/page.h"

#include "platform/generators.h"

#include <math.h>
#include <string.h>

/* Past this many, only the cables that are not sound are drawn. */
enum { MOST_CABLES = 1500 };

typedef struct {
  Graph *graph;
  int32_t nodes, column_size, columns;
  const char *vertices, *cables;
} Layout;

static bool read_layout(const RunDetails *details, Layout *layout)
{
  *layout = (Layout){.vertices = details->machine.vertices, .cables = details->machine.cables};
  Shape shape = {.count = (int)MIN(details->machine.levels.count, MAX_LEVELS)};
  for (int l = 0; l < shape.count; l++) {
    const LevelShape level = details->machine.levels.at[l];
    shape.size[l] = (int32_t)CLAMP(level.down, 1, MAX_PLATFORM_NODES);
    shape.up[l] = (int32_t)CLAMP(level.up, 1, 1024);
    shape.cables[l] = (int32_t)CLAMP(level.cables, 1, 64);
  }
  if (!*layout->vertices || !(layout->graph = tree_generate(shape, (Wire[MAX_LEVELS]){0}, NULL)))
    return false;
  layout->nodes = shape.count ? layout->graph->nodes : (int32_t)strlen(layout->vertices);
  layout->column_size = shape.count ? shape.size[0] : (int32_t)ceil(sqrt(layout->nodes / 3.0));
  layout->columns = (layout->nodes - 1) / layout->column_size + 1;
  return shape.count == 0 || (strlen(layout->vertices) == (size_t)layout->graph->vertices &&
                              strlen(layout->cables) == layout->graph->cables.count);
}

/* x counts columns. Nodes fill y from -0.3 down to -2.3, and the switches of level l stand at y = l - 1. */
static void locate(const Layout *layout, int32_t vertex, double *x, double *y)
{
  const Graph *graph = layout->graph;
  if (vertex < layout->nodes) {
    *x = floor((double)vertex / layout->column_size);
    *y = -0.3 - 2.0 * (vertex % layout->column_size + 0.5) / layout->column_size;
    return;
  }
  const int level = graph->level[vertex];
  *x = (graph->place[vertex] + 0.5) * layout->columns / graph_width(graph, level) - 0.5;
  *y = level - 1;
}

static void add_cables(Figure *figure, const Layout *layout)
{
  const Graph *graph = layout->graph;
  const int32_t count = graph_cable_count(graph);
  for (int32_t id = 0; id < count; id++) {
    const Cable cable = graph->cables.at[id];
    const bool orphaned = graph->level[cable.end[0]] > 0 &&
                          (layout->vertices[cable.end[0]] == 'd' || layout->vertices[cable.end[1]] == 'd');
    const int state = orphaned ? 'd' : layout->cables[id];
    double x = 0, y = 0, to_x = 0, to_y = 0;
    if (state == 'u' && (graph->level[cable.end[0]] == 0 || cable.parallel > 0 ||
                         count - graph->first_exit[graph->nodes] > MOST_CABLES))
      continue;
    locate(layout, cable.end[0], &x, &y);
    locate(layout, cable.end[1], &to_x, &to_y);
    figure_row(figure, "link,%s,%.5g,%.5g,%.5g,%.5g", state == 'u' ? "working" : (state == 's' ? "slow" : "dead"), x, y,
               to_x - x, to_y - y);
  }
}

static void add_vertices(Figure *figure, const Layout *layout)
{
  static const char letters[] = "wsrcd", *const states[] = {"working", "spare", "replacement", "cut off", "dead"};
  for (int32_t vertex = 0; layout->vertices[vertex]; vertex++) {
    const bool node = vertex < layout->nodes;
    const char *letter = strchr(letters, layout->vertices[vertex]);
    const int32_t row_length = node ? layout->columns : graph_width(layout->graph, layout->graph->level[vertex]);
    double x = 0, y = 0;
    locate(layout, vertex, &x, &y);
    figure_row(figure, "%s,%s,%.5g,%.5g,%.4g,%.4g", node ? "node" : "switch", states[letter ? letter - letters : 0], x,
               y, 0.4 * fmin(1, (double)layout->columns / row_length), node ? 0.8 / layout->column_size : 0.09);
  }
}

void report_machine(Page *page, const RunDetails *details)
{
  Layout layout;
  const bool read = read_layout(details, &layout);
  g_autoptr(Graph) graph = layout.graph;
  if (!read)
    return;
  const int levels = graph->levels;
  Figure figure = figure_begin("machine", 340 + 70 * levels, "part,state,x,y,dx,dy");
  add_cables(&figure, &layout);
  add_vertices(&figure, &layout);
  figure_say(&figure, "set ytics scale 0 ('nodes' -1.3");
  for (int level = 1; level <= levels; level++)
    figure_say(&figure, ", 'level %d' %d", level, level - 1);
  figure_say(&figure,
             ")\nset xlabel '%s of %d nodes (the first at the top)'\nset xrange [-0.6:%g]\nset yrange [-2.4:%g]\nset "
             "xtics %d\n"
             "set border 0\nis(link, state) = (strcol(1) eq 'link') == link && strcol(2) eq state ? column(3) : NaN\n"
             "array state = ['working', 'spare', 'replacement', 'cut off', 'dead']\n"
             "array colour = [" BLUE ", '#cccccc', " GREEN ", " ORANGE ", '#c00000']\n"
             "plot data using (is(1, 'working')):4:5:6 with vectors nohead lw 0.6 lc '#bbbbbb' notitle, "
             "data using (is(1, 'slow')):4:5:6 with vectors nohead lw 2 lc " ORANGE " notitle, "
             "data using (is(1, 'dead')):4:5:6 with vectors nohead lw 1.2 lc '#c00000' notitle, "
             "for [k=1:5] data using (is(0, state[k])):4:5:6 with boxxyerror fs solid noborder lc rgb colour[k] title "
             "state[k]\n",
             levels ? "leaf" : "group", layout.column_size, layout.columns - 0.4, levels - 0.8,
             1 << (int)fmax(ceil(log2(layout.columns / 20.0)), 0));
  page_add_figure(page, &figure, "The machine at the end", "Red links are dead, and orange ones are slow.");
}
