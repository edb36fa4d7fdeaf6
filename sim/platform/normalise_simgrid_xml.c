/* Brings published SimGrid platforms to the form that this SimGrid takes. The result keeps the file's line numbers,
 * so that SimGrid's own complaints point at the right place. */
#include "platform/simgrid_xml.h"

#include "base/text.h"
#include "platform/read_simgrid_cluster.h"

#include <math.h>
#include <string.h>

typedef struct {
  const char *path;
  XmlPlatform *platform;
  GString *out;
  int out_line, skipping, clusters;
  guint cluster_first, cluster_nodes, single_hosts;
  GPtrArray *ignored, *cluster_ignored, *idle;
} Import;

bool xml_recognise(const char *text)
{
  return text[strspn(text, " \t\n")] == '<';
}

void xml_platform_clear(XmlPlatform *platform)
{
  g_clear_pointer(&platform->cluster, config_free);
  g_clear_pointer(&platform->text, g_free);
  g_clear_pointer(&platform->hosts, g_ptr_array_unref);
}

static void note(GPtrArray *notes, const char *what)
{
  if (!g_ptr_array_find_with_equal_func(notes, what, g_str_equal, NULL))
    g_ptr_array_add(notes, g_strdup(what));
}

static bool has_room(const Import *import, int64_t more, GError **error)
{
  return more <= (int64_t)MAX_PLATFORM_NODES - import->platform->hosts->len ||
         BAD_INPUT(error, "the platform has more than the limit of %d nodes", MAX_PLATFORM_NODES);
}

static bool add_radical(Import *import, Attributes attributes, GError **error)
{
  g_auto(GStrv) parts = text_split(xml_attribute(attributes, "radical"), ",");
  int64_t first = 0, last = 0;
  for (int k = 0; parts[k]; k++) {
    if (!text_to_range(parts[k], &first, &last) || last > INT32_MAX)
      return BAD_INPUT(error, "the radical is not a list of ranges like 0-15,20");
    if (!has_room(import, last - first + 1, error))
      return false;
    for (int64_t number = first; number <= last; number++)
      g_ptr_array_add(import->platform->hosts,
                      g_strdup_printf("%s%" G_GINT64_FORMAT "%s", xml_attribute(attributes, "prefix"), number,
                                      xml_attribute(attributes, "suffix")));
  }
  return true;
}

static bool add_cluster(Import *import, int line, Attributes attributes, GError **error)
{
  XmlPlatform *platform = import->platform;
  const guint first = platform->hosts->len;
  if (!add_radical(import, attributes, error))
    return false;
  import->clusters++;
  if (!xml_cluster_is_known(attributes))
    return true;
  import->cluster_first = first;
  import->cluster_nodes = platform->hosts->len - first;
  g_clear_pointer(&platform->cluster, config_free);
  platform->cluster = xml_cluster_read(attributes, import->path, line, &import->cluster_nodes, error);
  g_ptr_array_set_size(platform->hosts, (gint)(first + import->cluster_nodes));
  for (const char **name = attributes.names; *name; name++)
    if (xml_cluster_ignores(attributes, *name))
      note(import->cluster_ignored, *name);
  return platform->cluster != NULL;
}

static bool add_hosts(Import *import, int line, const char *element, Attributes attributes, GError **error)
{
  const bool single = g_str_equal(element, "host") || g_str_equal(element, "peer");
  if (!single && !g_str_equal(element, "cluster") && !g_str_equal(element, "cabinet"))
    return true;
  if (xml_speed(attributes) == 0) {
    g_ptr_array_add(import->idle, g_strdup(xml_attribute(attributes, "id")));
    return true;
  }
  if (!single)
    return add_cluster(import, line, attributes, error);
  if (!has_room(import, 1, error))
    return false;
  g_ptr_array_add(import->platform->hosts, g_strdup(xml_attribute(attributes, "id")));
  import->single_hosts++;
  return true;
}

/* A host's cores become one that is as fast as all of them, since its ranks share its memory bandwidth too. */
static void copy_element(Import *import, const char *element, Attributes attributes)
{
  const bool merges_cores = *xml_attribute(attributes, "core") && isfinite(xml_speed(attributes));
  g_string_append_printf(import->out, "<%s", xml_renamed(element));
  if (merges_cores)
    g_string_append_printf(import->out, " speed=\"%.15gf\"", xml_speed(attributes));
  for (int k = 0; attributes.names[k]; k++) {
    const char *name = xml_renamed(attributes.names[k]), *value = attributes.values[k];
    if (g_str_has_suffix(name, "_file")) {
      note(import->ignored, name);
    } else if (!merges_cores || !g_strv_contains((const char *[]){"core", "speed", "pstate", NULL}, name)) {
      g_autofree char *text = g_markup_escape_text(g_str_equal(value, "FULLDUPLEX") ? "SPLITDUPLEX" : value, -1);
      g_string_append_printf(import->out, " %s=\"%s\"", name, g_strdelimit(text, "\n", ' '));
    }
  }
  g_string_append_c(import->out, '>');
}

static bool is_loopback(const char *element, Attributes attributes)
{
  return *xml_attribute(attributes, "loopback_bw") ||
         (g_str_equal(element, "route") &&
          g_str_equal(xml_attribute(attributes, "src"), xml_attribute(attributes, "dst")));
}

static void on_start(GMarkupParseContext *context, const char *element, const char **names, const char **values,
                     gpointer data, GError **error)
{
  static const char *const dropped[] = {"config",  "actor", "process",      "trace", "trace_connect", "random",
                                        "storage", "mount", "storage_type", "disk",  "include",       NULL};
  Import *import = data;
  const Attributes attributes = {names, values};
  int line = 0;
  g_markup_parse_context_get_position(context, &line, NULL);
  const GSList *parent = g_markup_parse_context_get_element_stack(context)->next;
  if (!parent && !g_str_equal(element, "platform")) {
    error_set(error, EXIT_BAD_INPUT, "a SimGrid platform begins with <platform>, not <%s>", element);
    return;
  }
  if (parent && g_str_equal(parent->data, "config"))
    note(import->ignored, xml_attribute(attributes, "id"));
  if (import->skipping > 0 || g_strv_contains(dropped, element)) {
    g_autofree char *tag = g_strdup_printf("<%s>", element);
    if (import->skipping++ == 0 && !g_str_equal(element, "config"))
      note(import->ignored, tag);
    return;
  }
  if (!add_hosts(import, line, element, attributes, error))
    return;
  import->platform->has_loopbacks |= is_loopback(element, attributes);
  for (; import->out_line < line; import->out_line++)
    g_string_append_c(import->out, '\n');
  if (parent)
    copy_element(import, element, attributes);
  else
    g_string_append(import->out, XML_ROOT);
}

static void on_end(GMarkupParseContext *context, const char *element, gpointer data, GError **error)
{
  (void)context;
  (void)error;
  Import *import = data;
  if (import->skipping > 0)
    import->skipping--;
  else
    g_string_append_printf(import->out, "</%s>", xml_renamed(element));
}

static void keep_cluster_only(Import *import)
{
  GPtrArray *hosts = import->platform->hosts;
  for (guint k = 0; k < import->cluster_ignored->len; k++)
    note(import->ignored, import->cluster_ignored->pdata[k]);
  if (import->single_hosts > 0) {
    const char *first = hosts->pdata[import->cluster_first > 0 ? 0 : import->cluster_nodes];
    g_ptr_array_add(import->ignored,
                    import->single_hosts == 1
                        ? g_strdup_printf("the host %s outside the cluster", first)
                        : g_strdup_printf("%u hosts outside the cluster, such as %s", import->single_hosts, first));
  }
  g_ptr_array_set_size(hosts, (gint)(import->cluster_first + import->cluster_nodes));
  g_ptr_array_remove_range(hosts, 0, import->cluster_first);
}

static void warn(const Import *import, Warnings *warnings)
{
  g_autofree char *name = g_path_get_basename(import->path);
  if (import->ignored->len > 0) {
    g_autofree char *list = g_strjoinv(", ", (GStrv)import->ignored->pdata);
    warnings_add(warnings, "ignored-xml", "%s: ignored %s", name, list);
  }
  if (import->idle->len > 0) {
    g_autofree char *list = g_strjoinv(", ", (GStrv)import->idle->pdata);
    warnings_add(warnings, "skipped-hosts", "%s: skipped what has a speed of 0 and cannot compute: %.200s", name, list);
  }
}

bool xml_import(const char *path, const char *text, int32_t needed, XmlPlatform *platform, Warnings *warnings,
                GError **error)
{
  static const GMarkupParser parser = {.start_element = on_start, .end_element = on_end};
  g_autoptr(GString) out = g_string_new(XML_PROLOGUE);
  g_autoptr(GPtrArray) ignored = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  g_autoptr(GPtrArray) idle = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  g_autoptr(GPtrArray) cluster_ignored = g_ptr_array_new_with_free_func(g_free);
  *platform = (XmlPlatform){.hosts = g_ptr_array_new_with_free_func(g_free)};
  Import import = {path, platform, out, 3, .ignored = ignored, .cluster_ignored = cluster_ignored, .idle = idle};
  g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, &import, NULL);
  g_autoptr(GError) cause = NULL;
  const bool parsed =
      g_markup_parse_context_parse(context, text, -1, &cause) && g_markup_parse_context_end_parse(context, &cause);
  int line = 0;
  g_markup_parse_context_get_position(context, &line, NULL);
  if (!parsed || platform->hosts->len == 0)
    return BAD_INPUT(error, "%s:%d: %s", path, line, cause ? cause->message : "the platform has no hosts that compute");

  const bool needs_others = (guint)needed > import.cluster_nodes && (guint)needed <= platform->hosts->len;
  if (platform->cluster && import.clusters == 1 && import.single_hosts < import.cluster_nodes && !needs_others) {
    keep_cluster_only(&import);
  } else {
    g_clear_pointer(&platform->cluster, config_free);
    platform->text = g_strconcat(out->str, "\n", NULL);
  }
  warn(&import, warnings);
  return true;
}
