/* Slurm's topology.conf, for the plugins tree and block: topology.conf(5), and slurm.conf(5) for the syntax. */
#include "platform/fabric.h"

#include "base/hostlist.h"
#include "base/text.h"

#include <string.h>

enum { SWITCH_NAME, BLOCK_NAME, NODES, SWITCHES, LINK_SPEED, BLOCK_SIZES, PARAMETERS };
static const char *const parameters[] = {"SwitchName", "BlockName", "Nodes", "Switches", "LinkSpeed", "BlockSizes"};

/* Children may be defined further down, so they are looked up at the end. */
typedef struct {
  char *list;
  double speed;
} Children;

typedef struct {
  const char *path;
  int line;
  Fabric *fabric;
  GHashTable *nodes, *switches; /* from a name to its index, plus 1 */
  GHashTable *connected;        /* the pairs that have a connection */
  LIST(Children) children;      /* for each switch */
  bool has_switches, has_blocks, has_empty_block;
  Indices blocks_joined; /* for each of BlockSizes, the number of base blocks in it */
} Reader;

#define BAD_LINE(reader, error, format, ...) \
  BAD_INPUT((error), "%s:%d: " format, (reader)->path, (reader)->line, __VA_ARGS__)

static bool recognise(const char *text)
{
  return g_regex_match_simple("^[ \\t]*((Switch|Block|Ring)(Name|Sizes)[ \\t]*=|Include[ \\t]+[^=\\s]|- +topology:)",
                              text, G_REGEX_CASELESS | G_REGEX_MULTILINE, 0);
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
static bool add_connection(Reader *reader, Connection connection, GError **error)
{
  const int32_t from = connection.from, to = connection.to;
  char *pair = connection.from_switch ? g_strdup_printf("%d-%d", MIN(from, to), MAX(from, to))
                                      : g_strdup_printf("%d %d", from, to);
  if (g_hash_table_add(reader->connected, pair))
    *LIST_ADD(reader->fabric->connections) = connection;
  return reader->fabric->connections.count <= MAX_CABLES ||
         BAD_LINE(reader, error, "the file has more than the limit of %d cables", MAX_CABLES);
}

static GPtrArray *expand(const Reader *reader, int parameter, const char *list, GError **error)
{
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GError) cause = NULL;
  const bool expanded =
      hostlist_expand(list, names, &cause) || BAD_LINE(reader, error, "%s: %s", parameters[parameter], cause->message);
  return expanded ? g_steal_pointer(&names) : NULL;
}

static bool add_nodes(Reader *reader, const char *list, double speed, GError **error)
{
  Fabric *fabric = reader->fabric;
  g_autoptr(GPtrArray) names = expand(reader, NODES, list, error);
  for (guint k = 0; names && k < names->len; k++) {
    if (find(reader->nodes, names->pdata[k]) < 0) {
      if (fabric->nodes.count == MAX_PLATFORM_NODES)
        return BAD_LINE(reader, error, "the file has more than the limit of %d nodes", MAX_PLATFORM_NODES);
      char *name = g_strdup(names->pdata[k]);
      *LIST_ADD(fabric->nodes) = (Device){.name = name, .line = reader->line};
      remember(reader->nodes, name);
    }
    const Connection connection = {find(reader->nodes, names->pdata[k]), false, (int32_t)fabric->switches.count - 1,
                                   .speed = speed};
    if (!add_connection(reader, connection, error))
      return false;
  }
  return names != NULL;
}

static bool add_switch(Reader *reader, const char *name, Children children, GError **error)
{
  const int32_t earlier = find(reader->switches, name);
  if (earlier >= 0)
    return BAD_LINE(reader, error, "%s is defined on line %d already", name, reader->fabric->switches.at[earlier].line);
  if (strpbrk(name, ",[] "))
    return BAD_LINE(reader, error, "'%.60s' is a list, but a line defines one name", name);
  char *kept = g_strdup(name);
  *LIST_ADD(reader->fabric->switches) = (Device){.name = kept, .line = reader->line};
  *LIST_ADD(reader->children) = (Children){g_strdup(children.list), children.speed};
  remember(reader->switches, kept);
  return true;
}

static bool read_block_sizes(Reader *reader, const char *list, GError **error)
{
  g_auto(GStrv) sizes = text_split(list, ",");
  int64_t base = 0, before = 0, size = 0;
  reader->blocks_joined.count = 0;
  for (int k = 0; sizes[k]; k++, before = size) {
    if (!text_to_integer(sizes[k], &size) || size <= before || size > INT32_MAX || (k > 0 && size % before != 0))
      return BAD_LINE(reader, error, "BlockSizes=%.60s: each size must be a multiple of the one before", list);
    base = k == 0 ? size : base;
    if (k > 0)
      *LIST_ADD(reader->blocks_joined) = (int32_t)(size / base);
  }
  return true;
}

static bool define(Reader *reader, char *const *values, GError **error)
{
  const char *name = values[SWITCH_NAME] ? values[SWITCH_NAME] : values[BLOCK_NAME];
  int64_t speed = 0;
  reader->has_switches |= values[SWITCH_NAME] != NULL;
  reader->has_blocks |= values[BLOCK_NAME] || values[BLOCK_SIZES];
  if (reader->has_blocks && (reader->has_switches || values[SWITCHES]))
    return BAD_LINE(reader, error, "%s", "a file has either switches or blocks, and this one has both");
  if (values[BLOCK_SIZES] && !read_block_sizes(reader, values[BLOCK_SIZES], error))
    return false;
  if (!name && (values[NODES] || values[SWITCHES] || values[LINK_SPEED]))
    return BAD_LINE(reader, error, "%s", "this line has no SwitchName or BlockName; to continue one, end it in \\");
  if (values[SWITCH_NAME] && !values[NODES] && !values[SWITCHES])
    return BAD_LINE(reader, error, "%s has neither Nodes nor Switches; is the file cut short?", name);
  reader->has_empty_block |= values[BLOCK_NAME] && !values[NODES];
  if (values[LINK_SPEED] && (!text_to_integer(values[LINK_SPEED], &speed) || speed < 1 || speed > UINT32_MAX))
    return BAD_LINE(reader, error, "LinkSpeed=%.60s: this must be a positive whole number", values[LINK_SPEED]);
  return !name || (add_switch(reader, name, (Children){values[SWITCHES], (double)speed}, error) &&
                   (!values[NODES] || add_nodes(reader, values[NODES], (double)speed, error)));
}

/* Cuts `Key = value` or `Key="value"` off the front of a line, in place. */
static bool take_pair(const Reader *reader, char **line, char **values, GError **error)
{
  char *key = *line, *key_end = key + strcspn(key, "= \t"), *equals = key_end + strspn(key_end, " \t");
  const bool assigns = *equals == '=';
  *key_end = '\0';
  int parameter = 0;
  while (parameter < PARAMETERS && g_ascii_strcasecmp(key, parameters[parameter]) != 0)
    parameter++;
  if (g_ascii_strcasecmp(key, "Include") == 0)
    return BAD_LINE(reader, error, "%s is not followed; join the files into one", key);
  if (g_ascii_strcasecmp(key, "RingName") == 0)
    return BAD_LINE(reader, error, "%s: rings are not read; one ring is topology = torus with one dimension", key);
  if (g_ascii_strcasecmp(key, "Level") == 0)
    return BAD_LINE(
        reader, error,
        "%s: this is from scontrol, which lists nodes under every switch above them; give topology.conf itself", key);
  if (!assigns || parameter == PARAMETERS)
    return BAD_LINE(reader, error,
                    "'%.60s' is not SwitchName=, BlockName=, Nodes=, Switches=, LinkSpeed= or BlockSizes=", key);
  char *value = equals + 1 + strspn(equals + 1, " \t");
  const bool quoted = *value == '"';
  char *end = quoted ? strchr(++value, '"') : value + strcspn(value, " \t");
  if (!end || end == value || memchr(value, '=', (size_t)(end - value)))
    return BAD_LINE(reader, error, "%s has %s; is the file cut short?", key, end ? "no value" : "no closing quote");
  *line = *end ? end + 1 + strspn(end + 1, " \t") : end;
  *end = '\0';
  if (values[parameter])
    return BAD_LINE(reader, error, "%s is given twice", parameters[parameter]);
  values[parameter] = value;
  return true;
}

static bool read_line(Reader *reader, char *line, GError **error)
{
  char *values[PARAMETERS] = {0};
  while (*line)
    if (!take_pair(reader, &line, values, error))
      return false;
  return define(reader, values, error);
}

/* Leaves *k at the last of the lines that backslashes join. NULL if the file ends after one. */
static char *join_lines(GStrv lines, int *k)
{
  g_autoptr(GString) joined = g_string_new("");
  for (;; ++*k) {
    lines[*k][strcspn(lines[*k], "#")] = '\0';
    /* Within a list, the indentation of the next line is no gap. */
    const bool in_list = g_str_has_suffix(joined->str, ",");
    g_string_append(joined, g_strchomp(in_list ? g_strchug(lines[*k]) : lines[*k]));
    if (!g_str_has_suffix(joined->str, "\\"))
      return g_strstrip(g_strdup(joined->str));
    g_string_truncate(joined, joined->len - 1);
    while (g_str_has_suffix(joined->str, ", "))
      g_string_truncate(joined, joined->len - 1);
    if (!lines[*k + 1] || (!lines[*k + 2] && !*lines[*k + 1]))
      return NULL;
  }
}

static bool connect_children(Reader *reader, int32_t parent, GError **error)
{
  const Device *device = &reader->fabric->switches.at[parent];
  const Children children = reader->children.at[parent];
  reader->line = device->line;
  g_autoptr(GPtrArray) names = expand(reader, SWITCHES, children.list ? children.list : "", error);
  for (guint k = 0; names && k < names->len; k++) {
    const int32_t child = find(reader->switches, names->pdata[k]);
    if (child < 0 || child == parent)
      return BAD_LINE(reader, error, "%s lists the switch %s, which %s", device->name, (const char *)names->pdata[k],
                      child < 0 ? "the file never defines" : "is itself");
    if (!add_connection(reader, (Connection){child, true, parent, .speed = children.speed}, error))
      return false;
  }
  return names != NULL;
}

/* Blocks say which nodes are near each other, and nothing of switches. So each size becomes a level of a plain tree. */
static void join_blocks(Reader *reader)
{
  Fabric *fabric = reader->fabric;
  const int32_t blocks = (int32_t)fabric->switches.count;
  *LIST_ADD(reader->blocks_joined) = INT32_MAX;
  for (int32_t k = 0, first = 0, width = blocks, each = 1; width > 1; each = reader->blocks_joined.at[k++]) {
    const int32_t joined = reader->blocks_joined.at[k], fan = joined == INT32_MAX ? width : joined / each;
    for (int32_t child = 0; child < width; child++) {
      const int32_t low = child * each, high = (int32_t)MIN((int64_t)low + joined, blocks) - 1;
      if (child % fan == 0)
        *LIST_ADD(fabric->switches) =
            (Device){.name = g_strdup_printf("%s..%s", fabric->switches.at[low].name, fabric->switches.at[high].name),
                     .line = fabric->switches.at[low].line};
      *LIST_ADD(fabric->connections) = (Connection){first + child, true, .to = (int32_t)fabric->switches.count - 1};
    }
    first += width;
    width = (int32_t)fabric->switches.count - first;
  }
  warnings_add(&fabric->survey.assumptions, "blocks",
               "blocks name no switches: each block, each larger one of BlockSizes, and the whole machine has one");
  if (reader->has_empty_block)
    warnings_add(&fabric->survey.assumptions, "empty-blocks",
                 "a block without nodes keeps its place among the others, but its switch is no leaf: it counts as a "
                 "level above them");
}

static bool read_all(Reader *reader, GStrv lines, GError **error)
{
  for (reader->line = 1; lines[reader->line - 1]; reader->line++)
    if (g_str_has_prefix(lines[reader->line - 1], "- topology:"))
      return BAD_LINE(reader, error, "%s",
                      "topology.yaml is not read; write its switches or blocks as a topology.conf");
  for (int k = 0; lines[k]; k++) {
    reader->line = k + 1;
    g_autofree char *line = join_lines(lines, &k);
    if (!line || (!lines[k + 1] && g_str_has_suffix(line, ",")))
      return BAD_LINE(reader, error, "%s", "the file ends in the middle of this line; is it cut short?");
    if (!read_line(reader, line, error))
      return false;
  }
  for (guint parent = 0; parent < reader->children.count; parent++)
    if (!connect_children(reader, (int32_t)parent, error))
      return false;
  if (reader->has_blocks)
    join_blocks(reader);
  return reader->fabric->nodes.count > 0 || BAD_LINE(reader, error, "%s", "the file has no Nodes");
}

static bool read_slurm(const char *path, const char *text, Fabric *fabric, GError **error)
{
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  g_autoptr(GHashTable) nodes = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(GHashTable) switches = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(GHashTable) connected = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  Reader reader = {path, .fabric = fabric, .nodes = nodes, .switches = switches, .connected = connected};
  fabric->topology = TOPOLOGY_SLURM;
  const bool read = read_all(&reader, lines, error);
  for (guint k = 0; k < reader.children.count; k++)
    g_free(reader.children.at[k].list);
  g_free(reader.children.at);
  g_free(reader.blocks_joined.at);
  return read;
}

const FabricFormat format_slurm = {recognise, read_slurm};
