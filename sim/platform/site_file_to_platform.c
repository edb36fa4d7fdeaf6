#include "platform/site_file_to_platform.h"

#include "config/parse_key_values.h"
#include "platform/node_and_switch_names.h"

static const char section[] = "platform";

static void clear_devices(Device *devices, guint count)
{
  for (guint k = 0; k < count; k++) {
    g_free(devices[k].name);
    g_free(devices[k].aliases[0]);
    g_free(devices[k].aliases[1]);
  }
  g_free(devices);
}

void fabric_clear(Fabric *fabric)
{
  clear_devices(fabric->nodes.at, fabric->nodes.count);
  clear_devices(fabric->switches.at, fabric->switches.count);
  g_free(fabric->connections.at);
  warnings_clear(&fabric->survey.assumptions);
}

const FabricFormat *fabric_format(const char *text)
{
  static const FabricFormat *const formats[] = {&format_slurm_conf, &format_slurm_yaml, &format_ibnetdiscover,
                                                &format_iblinkinfo};
  for (size_t k = 0; k < G_N_ELEMENTS(formats); k++)
    if (formats[k]->recognise(text))
      return formats[k];
  return NULL;
}

/* What the keys say of the cables on each level, which is that of their lower end. */
typedef struct {
  const Fabric *fabric;
  const Graph *outline; /* with one cable for each connection */
  Numbers latency, bandwidth, cables;
  bool overrides;               /* `bandwidth` is set, and so replaces the file's */
  double reference[MAX_LEVELS]; /* the speed in the file's units that `bandwidth` stands for */
} Filling;

static int level_of(const Filling *filling, guint connection, Numbers numbers)
{
  const int32_t *end = filling->outline->cables.at[connection].end, *level = filling->outline->level;
  return MIN(MIN(level[end[0]], level[end[1]]), numbers.count - 1);
}

static Graph *new_graph(const Fabric *fabric)
{
  return graph_new(fabric->topology, (int32_t)fabric->nodes.count, (int32_t)fabric->switches.count);
}

static void connect(Graph *graph, Connection connection, Wire wire)
{
  graph_connect(graph, connection.from + (connection.from_switch ? graph->nodes : 0), graph->nodes + connection.to,
                wire);
}

/* Each value of `bandwidth` is that of the fastest cables on the lowest level that it is for and that has speeds. */
static void find_references(Filling *filling)
{
  int32_t lowest[MAX_LEVELS] = {0};
  for (guint k = 0; k < filling->fabric->connections.count; k++) {
    const double speed = filling->fabric->connections.at[k].speed;
    const int value = level_of(filling, k, filling->bandwidth), level = level_of(filling, k, (Numbers){INT_MAX, {0}});
    double *reference = &filling->reference[value];
    if (speed > 0 && (*reference == 0 || level < lowest[value] || (level == lowest[value] && speed > *reference))) {
      *reference = speed;
      lowest[value] = level;
    }
  }
}

static Wire wire_of(const Filling *filling, guint k)
{
  const Connection *connection = &filling->fabric->connections.at[k];
  const int value = level_of(filling, k, filling->bandwidth);
  const double given =
      filling->bandwidth.at[value] * (connection->speed > 0 ? connection->speed / filling->reference[value] : 1);
  return (Wire){filling->latency.at[level_of(filling, k, filling->latency)],
                connection->bandwidth > 0 && !filling->overrides ? connection->bandwidth : given};
}

static int32_t width_of(const Filling *filling, guint k)
{
  return filling->fabric->counts_cables ? 1 : (int32_t)filling->cables.at[level_of(filling, k, filling->cables)];
}

static void assume_key(Warnings *assumptions, const Config *config, const char *key, const char *what)
{
  warnings_add(assumptions, key, "%s: %s = %s%s", what, key, setting_text(config, section, key),
               setting_given(config, section, key) ? "" : " (the default)");
}

static void note_assumptions(const Filling *filling, const Config *config, Warnings *assumptions)
{
  const Fabric *fabric = filling->fabric;
  guint unknown = 0, relative = 0;
  for (guint k = 0; k < fabric->connections.count; k++) {
    unknown += fabric->connections.at[k].bandwidth == 0;
    relative += fabric->connections.at[k].speed > 0;
  }
  g_autofree char *some = g_strdup_printf("the file has no speed for %u cables", unknown);
  assume_key(assumptions, config, "latency", "the file has no latencies");
  if (relative > 0)
    assume_key(assumptions, config, "bandwidth",
               "LinkSpeed has no unit, so cables are in proportion to it, and the fastest on the lowest level have");
  else if (unknown == fabric->connections.count)
    assume_key(assumptions, config, "bandwidth", "the file has no speeds");
  else if (filling->overrides || unknown > 0)
    assume_key(assumptions, config, "bandwidth", filling->overrides ? "the file's speeds are replaced" : some);
  if (relative > 0 && relative < unknown)
    warnings_add(assumptions, "link-speed", "%u links have no LinkSpeed, and so have that bandwidth",
                 unknown - relative);
  if (!fabric->counts_cables)
    assume_key(assumptions, config, "cables", "the file does not count the cables of a link");
  assume_key(assumptions, config, "speed", "the file says nothing of the nodes");
}

static bool read_levels(const Config *config, const char *key, const Graph *graph, Numbers *numbers, GError **error)
{
  int32_t levels = 1;
  for (const Cable *cable = graph->cables.at; cable < graph->cables.at + graph->cables.count; cable++)
    levels = MAX(levels, MIN(graph->level[cable->end[0]], graph->level[cable->end[1]]) + 1);
  *numbers = setting_numbers(config, section, key);
  return numbers->count <= levels ||
         BAD_SETTING(config, section, key, error, "this has %d values, but the platform has cables on only %d level%s",
                     numbers->count, levels, levels > 1 ? "s" : "");
}

static void name_devices(const Fabric *fabric, Platform *platform)
{
  const guint nodes = fabric->nodes.count, vertices = nodes + fabric->switches.count;
  for (guint vertex = 0; vertex < vertices; vertex++) {
    const Device *device = vertex < nodes ? &fabric->nodes.at[vertex] : &fabric->switches.at[vertex - nodes];
    names_label(platform, device->name, device->line);
  }
  for (guint vertex = 0; vertex < vertices; vertex++) {
    const Device *device = vertex < nodes ? &fabric->nodes.at[vertex] : &fabric->switches.at[vertex - nodes];
    for (size_t k = 0; k < G_N_ELEMENTS(device->aliases); k++)
      if (device->aliases[k])
        names_add(platform, (int32_t)vertex, device->aliases[k]);
  }
}

/* A leaf whose hosts are all absent is further from the nodes than its spines are. Unlike a switch above those, it
 * leads only to switches that one leaf leads to as well. */
static bool is_empty_leaf(const Graph *graph, int32_t vertex)
{
  const int32_t first = graph->first_exit[vertex];
  if (graph->level[vertex] != 3 || first == graph->first_exit[vertex + 1])
    return false;
  FOR_EXITS (down, graph, hop_head(graph, graph->exits[first])) {
    bool same = graph->level[hop_head(graph, *down)] == 1;
    FOR_EXITS (up, graph, vertex)
      same = same && graph_find_hop(graph, hop_head(graph, *down), hop_head(graph, *up), 0) >= 0;
    if (same)
      return true;
  }
  return false;
}

static void place_empty_switches(Fabric *fabric, Graph *graph)
{
  g_autofree int32_t *levels = g_new0(int32_t, (size_t)graph->vertices);
  int guessed = 0;
  for (int32_t vertex = graph->nodes; vertex < graph->vertices; vertex++) {
    const bool empty_leaf = fabric->counts_cables && is_empty_leaf(graph, vertex);
    levels[vertex] = empty_leaf ? 1 : fabric->switches.at[vertex - graph->nodes].level;
    guessed += empty_leaf;
  }
  graph_set_levels(graph, levels);
  if (guessed > 0)
    warnings_add(&fabric->survey.assumptions, "empty-leaves",
                 "%d switches are cabled like leaves, but have no hosts; they count as the last leaves", guessed);
}

/* Each connection is one cable. */
static PortAddress *list_ports(const Fabric *fabric)
{
  PortAddress *ports = g_new(PortAddress, 2 * (size_t)fabric->connections.count);
  for (guint hop = 0; hop < 2 * fabric->connections.count; hop++)
    ports[hop] = fabric->connections.at[hop / 2].ends[hop % 2];
  return ports;
}

bool fabric_build(Fabric *fabric, const Config *config, Platform *platform, GError **error)
{
  g_autoptr(Graph) outline = new_graph(fabric);
  for (guint k = 0; k < fabric->connections.count; k++)
    connect(outline, fabric->connections.at[k], (Wire){0});
  graph_finish(outline);
  Filling filling = {fabric, outline, .overrides = setting_given(config, section, "bandwidth") != NULL};
  if (!read_levels(config, "latency", outline, &filling.latency, error) ||
      !read_levels(config, "bandwidth", outline, &filling.bandwidth, error) ||
      (!fabric->counts_cables && !read_levels(config, "cables", outline, &filling.cables, error)))
    return false;
  find_references(&filling);
  Graph *graph = platform->graph = new_graph(fabric);
  for (guint k = 0; k < fabric->connections.count; k++) {
    if (graph_cable_count(graph) + width_of(&filling, k) > MAX_CABLES)
      return BAD_SETTING(config, section, "cables", error, "that makes more than the limit of %d cables", MAX_CABLES);
    for (int32_t cable = 0; cable < width_of(&filling, k); cable++)
      connect(graph, fabric->connections.at[k], wire_of(&filling, k));
  }
  graph_finish(graph);
  place_empty_switches(fabric, graph);
  platform->ports = fabric->counts_cables ? list_ports(fabric) : NULL;
  name_devices(fabric, platform);
  note_assumptions(&filling, config, &fabric->survey.assumptions);
  platform->survey = fabric->survey;
  fabric->survey = (Survey){0};
  return true;
}
