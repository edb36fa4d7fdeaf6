/* Slurm's topology.conf, for the plugins tree and block: topology.conf(5), and slurm.conf(5) for the syntax. The output
 * of scontrol show topology has the same syntax and a few more parameters. */
#include "platform/slurm_switches_to_network.h"

#include "base/text.h"

#include <string.h>

enum {
  SWITCH_NAME,
  BLOCK_NAME,
  NODES,
  SWITCHES,
  LINK_SPEED,
  BLOCK_SIZES,
  LEVEL,
  AGGREGATED_BLOCK,
  BLOCK_INDEX,
  BLOCK_SIZE,
  PARAMETERS
};
static const char *const parameters[] = {"SwitchName", "BlockName", "Nodes",           "Switches",   "LinkSpeed",
                                         "BlockSizes", "Level",     "AggregatedBlock", "BlockIndex", "BlockSize"};

typedef struct {
  const char *path;
  int line;
  bool unended; /* this line is the last, and lacks its line feed */
  SlurmTopology *topology;
  bool has_switches, has_blocks;
  int64_t block_size; /* the largest that scontrol has listed so far */
} Reader;

#define BAD_LINE(reader, error, format, ...) \
  BAD_INPUT((error), "%s:%d: " format, (reader)->path, (reader)->line, __VA_ARGS__)

static bool recognise(const char *text)
{
  return g_regex_match_simple("^[ \\t]*((Switch|Block|Ring|Torus)(Name|Sizes)[ \\t]*=|Include[ \\t]+[^=\\s])", text,
                              G_REGEX_CASELESS | G_REGEX_MULTILINE, 0);
}

/* Slurm reads a number as C does, and k is 1,024. 0, and the words for no limit, give no speed. */
static bool read_speed(const Reader *reader, const char *text, double *speed, GError **error)
{
  if (!text || !g_ascii_strcasecmp(text, "UNLIMITED") || !g_ascii_strcasecmp(text, "INFINITE"))
    return true;
  char *end = NULL;
  *speed = (double)g_ascii_strtoull(text, &end, 0);
  if (end > text && g_ascii_tolower(*end) == 'k' && end++)
    *speed *= 1024;
  return (g_ascii_isdigit(*text) && !*end && *speed <= UINT32_MAX) ||
         BAD_LINE(reader, error, "LinkSpeed=%.60s: this must be a whole number, like 100 or 100k", text);
}

/* scontrol gives each block its size, and lists the larger ones later. */
static bool read_block_sizes(Reader *reader, char *const *values, GError **error)
{
  int64_t size = 0;
  if (values[BLOCK_SIZE] && text_to_integer(values[BLOCK_SIZE], &size) && size <= reader->block_size)
    return true;
  reader->block_size = MAX(reader->block_size, size);
  const char *list = values[BLOCK_SIZES] ? values[BLOCK_SIZES] : values[BLOCK_SIZE];
  g_auto(GStrv) sizes = text_split(list ? list : "", ",");
  for (GStrv text = sizes; *text; text++)
    if (!slurm_topology_add_block_size(reader->topology, *text, reader->line, error))
      return false;
  return true;
}

static bool define(Reader *reader, char *const *values, GError **error)
{
  SlurmSwitch defined = {values[SWITCH_NAME] ? values[SWITCH_NAME] : values[BLOCK_NAME], values[NODES],
                         values[SWITCHES], .line = reader->line};
  reader->has_switches |= values[SWITCH_NAME] != NULL;
  reader->has_blocks |= values[BLOCK_NAME] || values[BLOCK_SIZES];
  if (reader->has_blocks && (reader->has_switches || values[SWITCHES]))
    return BAD_LINE(reader, error, "%s", "a file has either switches or blocks, and this one has both");
  if (values[BLOCK_SIZE] && !values[BLOCK_INDEX])
    return BAD_LINE(reader, error, "%s", "BlockSize is only in the output of scontrol; did you mean BlockSizes?");
  if (!read_block_sizes(reader, values, error) || !read_speed(reader, values[LINK_SPEED], &defined.speed, error))
    return false;
  if (values[AGGREGATED_BLOCK] || (values[BLOCK_INDEX] && defined.name && strpbrk(defined.name, ",[")))
    return true;
  if (!defined.name && (values[NODES] || values[SWITCHES] || values[LINK_SPEED] || values[LEVEL]))
    return BAD_LINE(reader, error, "%s", "this line has no SwitchName or BlockName; to continue one, end it in \\");
  if (values[SWITCH_NAME] && !defined.nodes && !defined.children && reader->unended &&
      !slurm_topology_lists(reader->topology, defined.name))
    return BAD_LINE(reader, error, "%s has neither Nodes nor Switches; is the file cut short?", defined.name);
  /* scontrol lists a node under every switch above it, and a speed of 1 where none was given. */
  if (values[LEVEL]) {
    defined.nodes = g_str_equal(values[LEVEL], "0") ? defined.nodes : NULL;
    defined.speed = defined.speed == 1 ? 0 : defined.speed;
    if (!g_str_equal(values[LEVEL], "0") && !defined.children)
      return BAD_LINE(reader, error, "%s is no leaf, but lists no Switches; is the line cut short?", defined.name);
  }
  return !defined.name || slurm_topology_add(reader->topology, defined, error);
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
    return BAD_LINE(reader, error,
                    "%s is not followed; join the files into one, or give the output of scontrol show topology", key);
  if (g_ascii_strcasecmp(key, "RingName") == 0 || g_ascii_strcasecmp(key, "TorusName") == 0)
    return BAD_LINE(reader, error, "%s: rings and tori are not read; describe one with topology = torus", key);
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
  values[parameter] = g_str_equal(value, "(null)") ? NULL : value;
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

static bool read_conf(const char *path, const char *text, Fabric *fabric, GError **error)
{
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  g_autoptr(SlurmTopology) topology = slurm_topology_new(path, fabric);
  Reader reader = {path, .topology = topology};
  for (int k = 0; lines[k]; k++) {
    reader.line = k + 1;
    g_autofree char *line = join_lines(lines, &k);
    reader.unended = !lines[k + 1];
    if (!line || (reader.unended && g_str_has_suffix(line, ",")))
      return BAD_LINE(&reader, error, "%s", "the file ends in the middle of this line; is it cut short?");
    if (!read_line(&reader, line, error))
      return false;
  }
  return slurm_topology_finish(topology, reader.has_blocks, reader.line, error);
}

const FabricFormat format_slurm_conf = {recognise, read_conf};
