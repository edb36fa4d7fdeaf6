/* The machine at the end of a run: the job, the spares and the damage. */
#include "report/page_sections.h"

#include "config/parse_key_values.h"
#include "report/network_layout.h"
#include "topology/topology.h"

#include <math.h>
#include <string.h>

/* Past this many between switches, only the cables that are not sound are drawn. */
enum { MOST_CABLES = 1500, KEY_HEIGHT = 44 };

static Graph *regenerate(const Topology *topology, const MachineDetails *machine)
{
  Shape shape = {.count = (int)MIN(MAX(machine->levels.count, machine->sizes.count), MAX_LEVELS)};
  for (guint k = 0; k < (guint)shape.count; k++) {
    const LevelShape level =
        k < machine->levels.count ? machine->levels.at[k] : (LevelShape){machine->sizes.at[k], 1, 1};
    shape.size[k] = (int32_t)CLAMP(level.down, 1, (int64_t)key_find("platform", topology->size_key)->most);
    shape.up[k] = (int32_t)CLAMP(level.up, 1, 1024);
    shape.cables[k] = (int32_t)CLAMP(level.cables, 1, 64);
  }
  const Wire wires[MAX_LEVELS] = {0};
  const bool complete = topology->size_count > 0 ? shape.count == topology->size_count : shape.count > 0;
  return complete ? topology->generate(shape, wires, NULL) : NULL;
}

static Graph *reconnect(const Topology *topology, const MachineDetails *machine)
{
  const int32_t vertices = (int32_t)strlen(machine->vertices), nodes = vertices - (int32_t)machine->switches.count;
  if (nodes < 1)
    return NULL;
  g_autoptr(Graph) graph = graph_new(topology, nodes, vertices - nodes);
  for (guint k = 0; k + 1 < machine->ends.count; k += 2) {
    const int32_t from = machine->ends.at[k], to = machine->ends.at[k + 1];
    if (from < 0 || from >= vertices || to < nodes || to >= vertices)
      return NULL;
    graph_connect(graph, from, to, (Wire){0});
  }
  graph_finish(graph);
  for (int32_t node = 0; node < nodes && vertices > nodes; node++)
    if (graph->first_exit[node] == graph->first_exit[node + 1])
      return NULL;
  return g_steal_pointer(&graph);
}

/* NULL if the details do not fit together. */
static Graph *read_graph(const MachineDetails *machine)
{
  const Topology *named =
      !machine->topology && machine->levels.count > 0 ? &topology_fat_tree : topology_named(machine->topology);
  const Topology *topology = named ? named : &topology_simgrid;
  g_autoptr(Graph) graph = (topology->generate ? regenerate : reconnect)(topology, machine);
  const bool fits =
      graph && strlen(machine->vertices) == (size_t)graph->vertices && strlen(machine->cables) == graph->cables.count;
  return fits ? g_steal_pointer(&graph) : NULL;
}

/* A cable between switches goes with either of them. */
static int cable_state(const Graph *graph, const MachineDetails *machine, int32_t cable)
{
  const int32_t *end = graph->cables.at[cable].end;
  const bool orphaned = machine->vertices[end[0]] == VERTEX_DEAD || machine->vertices[end[1]] == VERTEX_DEAD;
  return orphaned && end[0] >= graph->nodes ? CABLE_DEAD : machine->cables[cable];
}

static bool *choose_cables(const Graph *graph, const MachineDetails *machine, bool *thinned)
{
  bool *shown = g_new0(bool, graph->cables.count + 1);
  *thinned = graph_cable_count(graph) - graph->first_exit[graph->nodes] > MOST_CABLES;
  for (int32_t cable = 0; cable < graph_cable_count(graph); cable++)
    shown[cable] =
        cable_state(graph, machine, cable) != CABLE_UP || (!*thinned && graph->cables.at[cable].end[0] >= graph->nodes);
  return shown;
}

/* What is too small to see, and not as it should be, is drawn larger. */
static void add_rows(Figure *figure, const Layout *layout, const MachineDetails *machine)
{
  static const char letters[] = "wsurlcd", *const states[] = {"working", "spare",   "unused", "replacement",
                                                              "slow",    "cut off", "dead"};
  for (const Stroke *stroke = layout->strokes.at; stroke < layout->strokes.at + layout->strokes.count; stroke++) {
    const int state = cable_state(layout->graph, machine, stroke->cable);
    figure_row(figure, "link,%s,%.5g,%.5g,%.4g,%.4g",
               state == CABLE_UP ? "working" : (state == CABLE_SLOW ? "slow" : "dead"), stroke->from.x, stroke->from.y,
               stroke->to.x - stroke->from.x, stroke->to.y - stroke->from.y);
  }
  for (int32_t vertex = 0; vertex < layout->graph->vertices; vertex++) {
    const char *letter = strchr(letters, machine->vertices[vertex]);
    const ptrdiff_t state = letter ? letter - letters : 0;
    const Box box = layout->boxes[vertex];
    const double least = state > 2 ? 1.5 : 0;
    figure_row(figure, "%s,%s,%.5g,%.5g,%.3g,%.3g", vertex < layout->graph->nodes ? "node" : "switch", states[state],
               box.centre.x, box.centre.y, fmax(box.half_width, least), fmax(box.half_height, least));
  }
}

static void write_script(Figure *figure, const Layout *layout)
{
  static const char *const anchors[] = {"left", "center", "right rotate by 90"};
  for (const Legend *legend = layout->legends.at; legend < layout->legends.at + layout->legends.count; legend++) {
    figure_say(figure, "set label ");
    figure_quote(figure, legend->text);
    figure_say(figure, " at %.5g,%.5g %s font ',10' front\n", legend->at.x, legend->at.y, anchors[legend->anchor]);
  }
  figure_say(figure,
             "set margins at screen 0.02, at screen 0.98, at screen 0, at screen %.5g\nset xrange [0:%d]\nset yrange "
             "[%.5g:0]\n"
             "unset tics\nunset border\nset key at screen 0.02, screen 0.99 top left horizontal maxrows 2 samplen 2\n"
             "is(link, state) = (strcol(1) eq 'link') == link && strcol(2) eq state ? column(3) : NaN\n"
             "array state = ['working', 'spare', 'replacement', 'slow', 'cut off', 'dead', 'unused']\n"
             "array colour = [" BLUE ", '#cccccc', " GREEN ", '#cc79a7', " ORANGE ", '#c00000', '#eeeeee']\n"
             "plot data using (is(1, 'working')):4:5:6 with vectors nohead lw 0.6 lc '#aaaaaa' notitle, "
             "data using (is(1, 'slow')):4:5:6 with vectors nohead lw 2 lc '#cc79a7' notitle, "
             "data using (is(1, 'dead')):4:5:6 with vectors nohead lw 1.2 lc '#c00000' notitle, "
             "for [k=1:7] data using (is(0, state[k])):4:5:6 with boxxyerror fs solid noborder lc rgb colour[k] title "
             "state[k]\n",
             layout->height / (layout->height + KEY_HEIGHT), LAYOUT_WIDTH, layout->height);
}

void report_machine(Page *page, const RunDetails *details)
{
  const MachineDetails *machine = &details->machine;
  g_autoptr(Graph) graph = read_graph(machine);
  if (!graph)
    return;
  bool thinned = false;
  g_autofree bool *shown = choose_cables(graph, machine, &thinned);
  g_autofree Box *boxes = g_new0(Box, (size_t)graph->vertices);
  Layout layout = {.graph = graph, .names = machine->switches.at, .shown = shown, .boxes = boxes};
  if (graph->topology->drawing == DRAWN_AS_CIRCLE)
    layout_circle(&layout);
  else if (graph->topology->drawing == DRAWN_AS_GRID || !graph_has_switches(graph))
    layout_grid(&layout);
  else
    layout_levels(&layout);

  Figure figure = figure_begin("machine", (int)layout.height + KEY_HEIGHT, "part,state,x,y,dx,dy");
  add_rows(&figure, &layout, machine);
  write_script(&figure, &layout);
  g_autofree char *caption =
      g_strconcat(layout.caption, graph_has_switches(graph) ? " Red cables are dead, and pink ones are slow." : "",
                  thinned ? " The sound ones are too many to draw." : "", NULL);
  page_add_figure(page, &figure, "The machine at the end", caption);
  for (guint k = 0; k < layout.legends.count; k++)
    g_free(layout.legends.at[k].text);
  g_free(layout.legends.at);
  g_free(layout.strokes.at);
}
