/* Brings published SimGrid platforms to the form that this SimGrid takes. The result keeps the file's line numbers,
 * so that SimGrid's own complaints point at the right place. */
#include "platform/platform.h"

#include "base/text.h"

#include <string.h>

typedef struct {
  const char *path;
  GString *out;
  int out_line, skipping, parts;
  int64_t hosts;
  Config *tree;
  GPtrArray *ignored, *tree_ignored;
} Import;

static const char *renamed(const char *name)
{
  static const char *const pairs[][2] = {
      {"AS", "zone"}, {"ASroute", "zoneRoute"}, {"bypassASroute", "bypassZoneRoute"}, {"power", "speed"}};
  for (size_t k = 0; k < G_N_ELEMENTS(pairs); k++)
    if (g_str_equal(name, pairs[k][0]))
      return pairs[k][1];
  return name;
}

static const char *attribute(const char **names, const char **values, const char *name)
{
  for (int k = 0; names[k]; k++)
    if (g_str_equal(renamed(names[k]), name))
      return values[k];
  return "";
}

static void note(GPtrArray *notes, const char *what)
{
  if (!g_ptr_array_find_with_equal_func(notes, what, g_str_equal, NULL))
    g_ptr_array_add(notes, g_strdup(what));
}

static int64_t count_radical(const char *radical)
{
  g_auto(GStrv) parts = text_split(radical, ",");
  int64_t count = 0, first = 0, last = 0;
  for (int k = 0; parts[k]; k++) {
    if (!text_to_range(parts[k], &first, &last) || last > INT32_MAX)
      return -1;
    count += last - first + 1;
  }
  return count;
}

/* In SimGrid XML a bare number is in the base unit, and of several speeds the first holds. */
static void set_quantity(Import *import, const char *place, const char *key, const char *text, const char *base_unit)
{
  g_autofree char *number = g_strstrip(g_strndup(text, strcspn(text, ",")));
  const bool bare = *number && !g_ascii_isalpha(number[strlen(number) - 1]);
  g_autofree char *value = g_strconcat(number, bare ? base_unit : "", NULL);
  config_set(import->tree, key, value, place, ".", NULL);
}

static bool take_tree(Import *import, int line, const char **names, const char **values, GError **error)
{
  static const char *const unused[] = {"loopback_bw", "loopback_lat", "limiter_link", "bb_bw", "bb_lat", "core", NULL};
  g_auto(GStrv) shape = text_split(attribute(names, values, "topo_parameters"), ";");
  if (g_strv_length(shape) != 4)
    return BAD_INPUT(error, "a FAT_TREE needs topo_parameters=\"levels;down;up;cables\"");
  g_auto(GStrv) down = text_split(shape[1], ",");
  double nodes = 1;
  for (int l = 0; down[l]; l++)
    nodes *= g_ascii_strtod(down[l], NULL);
  if (g_ascii_strtod(shape[0], NULL) != g_strv_length(down) ||
      nodes != (double)count_radical(attribute(names, values, "radical")))
    return BAD_INPUT(error, "topo_parameters does not fit its own number of levels, or the nodes of the radical");
  g_autofree char *place = g_strdup_printf("%s:%d", import->path, line);
  g_clear_pointer(&import->tree, config_free);
  import->tree = config_new(import->path);
  config_set(import->tree, "platform.down", shape[1], place, ".", NULL);
  config_set(import->tree, "platform.up", shape[2], place, ".", NULL);
  config_set(import->tree, "platform.cables", shape[3], place, ".", NULL);
  set_quantity(import, place, "platform.speed", attribute(names, values, "speed"), "f");
  set_quantity(import, place, "platform.latency", attribute(names, values, "lat"), "s");
  set_quantity(import, place, "platform.bandwidth", attribute(names, values, "bw"), "Bps");
  for (int k = 0; names[k]; k++)
    if (g_strv_contains(unused, names[k]) || (g_str_equal(names[k], "sharing_policy") && !strstr(values[k], "DUPLEX")))
      note(import->tree_ignored, names[k]);
  return true;
}

static bool count_hosts(Import *import, const char *element, const char **names, const char **values, GError **error)
{
  int64_t count = g_str_equal(element, "host") || g_str_equal(element, "peer");
  if (g_str_equal(element, "cluster") || g_str_equal(element, "cabinet"))
    count = count_radical(attribute(names, values, "radical"));
  if (count < 0)
    return BAD_INPUT(error, "the radical is not a list of ranges like 0-15,20");
  import->hosts += count;
  import->parts += count > 0;
  return import->hosts <= MAX_PLATFORM_NODES ||
         BAD_INPUT(error, "the platform has more than the limit of %d nodes", MAX_PLATFORM_NODES);
}

static void copy_element(Import *import, const char *element, const char **names, const char **values)
{
  const bool root = g_str_equal(element, "platform");
  g_string_append_printf(import->out, "<%s%s", renamed(element), root ? " version=\"4.1\"" : "");
  for (int k = 0; names[k] && !root; k++) {
    if (g_str_has_suffix(names[k], "_file")) {
      note(import->ignored, names[k]);
      continue;
    }
    g_autofree char *value = g_markup_escape_text(g_str_equal(values[k], "FULLDUPLEX") ? "SPLITDUPLEX" : values[k], -1);
    g_string_append_printf(import->out, " %s=\"%s\"", renamed(names[k]), g_strdelimit(value, "\n", ' '));
  }
  g_string_append_c(import->out, '>');
}

static void on_start(GMarkupParseContext *context, const char *element, const char **names, const char **values,
                     gpointer data, GError **error)
{
  static const char *const dropped[] = {"config",  "actor", "process",      "trace", "trace_connect", "random",
                                        "storage", "mount", "storage_type", "disk",  "include",       NULL};
  Import *import = data;
  int line = 0;
  g_markup_parse_context_get_position(context, &line, NULL);
  const GSList *parent = g_markup_parse_context_get_element_stack(context)->next;
  if (!parent && !g_str_equal(element, "platform")) {
    error_set(error, EXIT_BAD_INPUT, "a SimGrid platform begins with <platform>, not <%s>", element);
    return;
  }
  if (parent && g_str_equal(parent->data, "config"))
    note(import->ignored, attribute(names, values, "id"));
  if (import->skipping > 0 || g_strv_contains(dropped, element)) {
    g_autofree char *tag = g_strdup_printf("<%s>", element);
    if (import->skipping++ == 0 && !g_str_equal(element, "config"))
      note(import->ignored, tag);
    return;
  }
  if (!count_hosts(import, element, names, values, error) ||
      (g_str_equal(attribute(names, values, "topology"), "FAT_TREE") && !take_tree(import, line, names, values, error)))
    return;
  for (; import->out_line < line; import->out_line++)
    g_string_append_c(import->out, '\n');
  copy_element(import, element, names, values);
}

static void on_end(GMarkupParseContext *context, const char *element, gpointer data, GError **error)
{
  (void)context;
  (void)error;
  Import *import = data;
  if (import->skipping > 0)
    import->skipping--;
  else
    g_string_append_printf(import->out, "</%s>", renamed(element));
}

bool xml_import(const char *path, const char *text, Config **tree, char **xml, int32_t *hosts, Warnings *warnings,
                GError **error)
{
  static const GMarkupParser parser = {.start_element = on_start, .end_element = on_end};
  g_autoptr(GString) out = g_string_new(XML_PROLOGUE);
  g_autoptr(GPtrArray) ignored = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  g_autoptr(GPtrArray) tree_ignored = g_ptr_array_new_with_free_func(g_free);
  Import import = {.path = path, .out = out, .out_line = 3, .ignored = ignored, .tree_ignored = tree_ignored};
  g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, &import, NULL);
  g_autoptr(GError) cause = NULL;
  const bool parsed =
      g_markup_parse_context_parse(context, text, -1, &cause) && g_markup_parse_context_end_parse(context, &cause);
  g_autoptr(Config) found = import.tree;
  int line = 0;
  g_markup_parse_context_get_position(context, &line, NULL);
  if (!parsed || import.hosts == 0)
    return BAD_INPUT(error, "%s:%d: %s", path, line, cause ? cause->message : "the platform has no hosts");

  *hosts = (int32_t)import.hosts;
  if (found && import.parts == 1) {
    *tree = g_steal_pointer(&found);
    for (guint k = 0; k < tree_ignored->len; k++)
      note(ignored, tree_ignored->pdata[k]);
  } else {
    *xml = g_strconcat(out->str, "\n", NULL);
  }
  if (ignored->len > 0) {
    g_autofree char *list = g_strjoinv(", ", (GStrv)ignored->pdata);
    g_autofree char *name = g_path_get_basename(path);
    warnings_add(warnings, "ignored-xml", "%s: ignored %s", name, list);
  }
  return true;
}
