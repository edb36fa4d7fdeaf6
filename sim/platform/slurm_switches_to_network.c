#include "platform/slurm_switches_to_network.h"

#include "base/hostlist.h"
#include "base/text.h"

#include <string.h>

/* Without BlockSizes, Slurm joins its blocks in pairs, up to this many. */
enum { DEFAULT_MOST_JOINED = 16 };

/* Children may be defined further down, so they are looked up at the end. */
typedef struct {
  char *list;
  double speed;
} Children;

struct SlurmTopology {
  const char *path;
  int line;
  Fabric *fabric;
  GHashTable *nodes, *switches; /* from a name to its index, plus 1 */
  GHashTable *connected;        /* the pairs that have a connection */
  LIST(Children) children;      /* for each switch */
  Indices block_sizes;
};

#define BAD_LINE(topology, error, format, ...) \
  BAD_INPUT((error), "%s:%d: " format, (topology)->path, (topology)->line, __VA_ARGS__)

SlurmTopology *slurm_topology_new(const char *path, Fabric *fabric)
{
  SlurmTopology *topology = g_new(SlurmTopology, 1);
  *topology = (SlurmTopology){path, .fabric = fabric, .nodes = g_hash_table_new(g_str_hash, g_str_equal),
                              .switches = g_hash_table_new(g_str_hash, g_str_equal),
                              .connected = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
  fabric->topology = &topology_slurm;
  return topology;
}

void slurm_topology_free(SlurmTopology *topology)
{
  for (guint k = 0; k < topology->children.count; k++)
    g_free(topology->children.at[k].list);
  g_free(topology->children.at);
  g_free(topology->block_sizes.at);
  g_hash_table_unref(topology->nodes);
  g_hash_table_unref(topology->switches);
  g_hash_table_unref(topology->connected);
  g_free(topology);
}

static int32_t find(GHashTable *table, const char *name)
{
  return GPOINTER_TO_INT(g_hash_table_lookup(table, name)) - 1;
}

static void remember(GHashTable *table, char *name)
{
  g_hash_table_insert(table, name, GUINT_TO_POINTER(g_hash_table_size(table) + 1)); // NOLINT(performance-no-int-to-ptr)
}

/* Two switches may list each other, and that is still one link. */
static bool add_connection(SlurmTopology *topology, Connection connection, GError **error)
{
  const int32_t from = connection.from, to = connection.to;
  char *pair = connection.from_switch ? g_strdup_printf("%d-%d", MIN(from, to), MAX(from, to))
                                      : g_strdup_printf("%d %d", from, to);
  if (g_hash_table_add(topology->connected, pair))
    *LIST_ADD(topology->fabric->connections) = connection;
  return topology->fabric->connections.count <= MAX_CABLES ||
         BAD_LINE(topology, error, "the file has more than the limit of %d cables", MAX_CABLES);
}

static GPtrArray *expand(const SlurmTopology *topology, const char *what, const char *list, GError **error)
{
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GError) cause = NULL;
  const bool expanded =
      hostlist_expand(list, names, &cause) || BAD_LINE(topology, error, "%s: %s", what, cause->message);
  return expanded ? g_steal_pointer(&names) : NULL;
}

static bool add_nodes(SlurmTopology *topology, const char *list, double speed, GError **error)
{
  Fabric *fabric = topology->fabric;
  g_autoptr(GPtrArray) names = expand(topology, "Nodes", list, error);
  for (guint k = 0; names && k < names->len; k++) {
    if (find(topology->nodes, names->pdata[k]) < 0) {
      if (fabric->nodes.count == MAX_PLATFORM_NODES)
        return BAD_LINE(topology, error, "the file has more than the limit of %d nodes", MAX_PLATFORM_NODES);
      char *name = g_strdup(names->pdata[k]);
      *LIST_ADD(fabric->nodes) = (Device){.name = name, .line = topology->line};
      remember(topology->nodes, name);
    }
    const Connection connection = {find(topology->nodes, names->pdata[k]), false, (int32_t)fabric->switches.count - 1,
                                   .speed = speed};
    if (!add_connection(topology, connection, error))
      return false;
  }
  return names != NULL;
}

static bool add_switch(SlurmTopology *topology, const SlurmSwitch *definition, GError **error)
{
  const char *name = definition->name;
  const int32_t earlier = find(topology->switches, name);
  if (earlier >= 0)
    return BAD_LINE(topology, error, "%s is defined on line %d already", name,
                    topology->fabric->switches.at[earlier].line);
  if (strpbrk(name, ",[] "))
    return BAD_LINE(topology, error, "'%.60s' is a list, but a line defines one name", name);
  char *kept = g_strdup(name);
  *LIST_ADD(topology->fabric->switches) = (Device){.name = kept, .line = topology->line};
  *LIST_ADD(topology->children) = (Children){g_strdup(definition->children), definition->speed};
  remember(topology->switches, kept);
  return true;
}

static bool connect_children(SlurmTopology *topology, int32_t parent, GError **error)
{
  const Device *device = &topology->fabric->switches.at[parent];
  const Children children = topology->children.at[parent];
  topology->line = device->line;
  g_autoptr(GPtrArray) names = expand(topology, "Switches", children.list ? children.list : "", error);
  for (guint k = 0; names && k < names->len; k++) {
    const int32_t child = find(topology->switches, names->pdata[k]);
    if (child < 0 || child == parent)
      return BAD_LINE(topology, error, "%s lists the switch %s, which %s", device->name, (const char *)names->pdata[k],
                      child < 0 ? "the file never defines" : "is itself");
    if (!add_connection(topology, (Connection){child, true, parent, .speed = children.speed}, error))
      return false;
  }
  return names != NULL;
}

/* Blocks say which nodes are near each other, and nothing of switches. So each size becomes a level of a plain tree. */
static void join_blocks(SlurmTopology *topology)
{
  Fabric *fabric = topology->fabric;
  const int32_t blocks = (int32_t)fabric->switches.count;
  Indices *sizes = &topology->block_sizes;
  const bool given = sizes->count > 0;
  for (int32_t size = 1; !given && size <= DEFAULT_MOST_JOINED; size *= 2)
    *LIST_ADD(*sizes) = size;
  for (int32_t k = 1, first = 0, width = blocks, each = 1; width > 1; k++) {
    const bool whole_machine = k == (int32_t)sizes->count;
    const int32_t joined = whole_machine ? INT32_MAX : sizes->at[k] / sizes->at[0];
    const int32_t fan = whole_machine ? width : joined / each;
    for (int32_t child = 0; child < width; child++) {
      const int32_t low = child * each, high = (int32_t)MIN((int64_t)low + joined, blocks) - 1;
      if (child % fan == 0)
        *LIST_ADD(fabric->switches) =
            (Device){.name = g_strdup_printf("%s..%s", fabric->switches.at[low].name, fabric->switches.at[high].name),
                     .line = fabric->switches.at[low].line};
      *LIST_ADD(fabric->connections) = (Connection){first + child, true, .to = (int32_t)fabric->switches.count - 1};
    }
    each = joined;
    first += width;
    width = (int32_t)fabric->switches.count - first;
  }
  warnings_add(&fabric->survey.assumptions, "blocks",
               "blocks name no switches: each block, each larger one of BlockSizes, and the whole machine has one%s",
               given ? "" : "; without BlockSizes, blocks join in pairs up to 16, as in Slurm");
}

/* A switch without any node below it keeps the height that the file gives it, whatever its distance from the nodes. */
static void place_empty_switches(Fabric *fabric)
{
  Device *switches = fabric->switches.at;
  g_autofree bool *serves = g_new0(bool, fabric->switches.count);
  const Connection *first = fabric->connections.at, *end = first + fabric->connections.count;
  for (bool grown = true; grown;) {
    grown = false;
    for (const Connection *c = first; c < end; c++)
      if (!serves[c->to] && (!c->from_switch || serves[c->from]))
        grown = serves[c->to] = true;
  }
  int empty = 0;
  for (guint k = 0; k < fabric->switches.count; k++)
    empty += switches[k].level = !serves[k];
  for (int height = 1; empty > 0 && height < MAX_LEVELS; height++)
    for (const Connection *c = first; c < end; c++)
      if (c->from_switch && !serves[c->to] && switches[c->from].level == height)
        switches[c->to].level = MAX(switches[c->to].level, height + 1);
  if (empty > 0)
    warnings_add(&fabric->survey.assumptions, "empty-blocks",
                 "%d switches or blocks have no node below them; they keep their level, and count last on it", empty);
}

bool slurm_topology_add(SlurmTopology *topology, SlurmSwitch definition, GError **error)
{
  topology->line = definition.line;
  if (definition.nodes && g_ascii_strcasecmp(definition.nodes, "ALL") == 0)
    return BAD_LINE(topology, error, "%s",
                    "only slurm.conf knows ALL nodes; give the output of scontrol show topology");
  return add_switch(topology, &definition, error) &&
         (!definition.nodes || add_nodes(topology, definition.nodes, definition.speed, error));
}

bool slurm_topology_add_block_size(SlurmTopology *topology, const char *size, int line, GError **error)
{
  const Indices sizes = topology->block_sizes;
  const int64_t before = sizes.count > 0 ? sizes.at[sizes.count - 1] : 1;
  int64_t nodes = 0;
  topology->line = line;
  if (!text_to_integer(size, &nodes) || nodes < before + (sizes.count > 0) || nodes >= INT32_MAX || nodes % before != 0)
    return BAD_LINE(topology, error, "the block size '%.60s' must be a whole number, and a multiple of the one before",
                    size);
  *LIST_ADD(topology->block_sizes) = (int32_t)nodes;
  return true;
}

bool slurm_topology_lists(const SlurmTopology *topology, const char *name)
{
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  for (guint k = 0; k < topology->children.count; k++)
    if (topology->children.at[k].list)
      hostlist_expand(topology->children.at[k].list, names, NULL);
  return g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL);
}

bool slurm_topology_finish(SlurmTopology *topology, bool blocks, int line, GError **error)
{
  for (guint parent = 0; parent < topology->children.count; parent++)
    if (!connect_children(topology, (int32_t)parent, error))
      return false;
  topology->line = line;
  if (topology->fabric->nodes.count == 0)
    return BAD_LINE(topology, error, "%s", "the file has no Nodes");
  if (blocks)
    join_blocks(topology);
  place_empty_switches(topology->fabric);
  return true;
}
