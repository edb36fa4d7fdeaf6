#include "platform/platform.h"

#include "base/text.h"
#include "config/keys.h"
#include "platform/generators.h"

#include <string.h>

static const char section[] = "platform";

void platform_free(Platform *platform)
{
  g_free(platform->kind);
  g_free(platform->origin);
  g_clear_pointer(&platform->graph, graph_free);
  g_free(platform->xml);
  warnings_clear(&platform->warnings);
  g_free(platform);
}

bool platform_text_is_xml(const char *text)
{
  return text[strspn(text, " \t\n")] == '<';
}

static bool inherit(Config *config, const Config *file, GError **error)
{
  if (file->entries->len < 2) /* the first is a section's header */
    return BAD_SETTING(config, section, "file", error, "this file is empty: it describes no platform");
  for (guint k = 0; k < file->entries->len; k++) {
    const Entry *entry = file->entries->pdata[k];
    if (!g_str_equal(entry->section, section) || g_str_equal(entry->key, "file"))
      return BAD_ENTRY(entry, error, "a platform file holds only a [platform] section, and names no other file");
    if (!key_check(entry, error))
      return false;
    if (!setting_given(config, section, entry->key))
      config_put(config, entry);
  }
  return true;
}

static bool read_file(Platform *platform, Config *config, const Entry *named, GError **error)
{
  static const char *const fixed[] = {"topology",  "down",    "up",        "cables", "dimensions",
                                      "dragonfly", "latency", "bandwidth", "speed"};
  g_free(platform->origin);
  const char *path = platform->origin = entry_path(named);
  g_autofree char *text = text_read(path, error);
  g_autoptr(Config) file = NULL;
  if (!text) {
    entry_blame(named, error);
    return false;
  }
  if (!platform_text_is_xml(text))
    return (file = config_parse(path, text, error)) != NULL && inherit(config, file, error);
  if (!xml_import(path, text, &file, &platform->xml, &platform->nodes, &platform->warnings, error))
    return false;
  for (size_t k = 0; !file && k < G_N_ELEMENTS(fixed); k++)
    if (setting_given(config, section, fixed[k]))
      return BAD_SETTING(config, section, fixed[k], error,
                         "%s is not a single fat tree, so SimGrid reads it as it is; change it there", path);
  return !file || inherit(config, file, error);
}

/* One value for each level, from a setting that has that many, or one if `shared`. */
static bool per_level(const Config *config, const char *name, int levels, bool shared, Numbers *numbers, GError **error)
{
  *numbers = setting_numbers(config, section, name);
  if (numbers->count != levels && !(shared && numbers->count == 1))
    return BAD_SETTING(config, section, name, error, "this has %d values, but the platform needs %d%s", numbers->count,
                       levels, shared && levels > 1 ? " (one for each level of down), or one for all" : "");
  for (int l = numbers->count; l < levels; l++)
    numbers->at[l] = numbers->at[0];
  return true;
}

static bool build_tree(Platform *platform, const Config *config, GError **error)
{
  const Numbers down = setting_numbers(config, section, "down");
  Numbers up, cables, latency, bandwidth;
  if (!per_level(config, "up", down.count, false, &up, error) ||
      !per_level(config, "cables", down.count, true, &cables, error) ||
      !per_level(config, "latency", down.count, true, &latency, error) ||
      !per_level(config, "bandwidth", down.count, true, &bandwidth, error))
    return false;
  Shape shape = {.count = down.count};
  Wire wires[MAX_LEVELS];
  for (int l = 0; l < shape.count; l++) {
    shape.size[l] = (int32_t)down.at[l];
    shape.up[l] = (int32_t)up.at[l];
    shape.cables[l] = (int32_t)cables.at[l];
    wires[l] = (Wire){latency.at[l], bandwidth.at[l]};
  }
  g_autoptr(GError) cause = NULL;
  if (!(platform->graph = tree_generate(shape, wires, &cause)))
    return BAD_SETTING(config, section, "down", error, "%s", cause->message);
  platform->nodes = platform->graph->nodes;
  return true;
}

static bool build_cluster(Platform *platform, const Config *config, GError **error)
{
  const bool torus = g_str_equal(platform->kind, "torus");
  const char *key = torus ? "dimensions" : "dragonfly";
  Numbers shape = setting_numbers(config, section, key), latency, bandwidth;
  if (!per_level(config, "latency", 1, true, &latency, error) ||
      !per_level(config, "bandwidth", 1, true, &bandwidth, error) ||
      (!torus && !per_level(config, key, 4, false, &shape, error)))
    return false;
  if (!torus && shape.at[0] > shape.at[2])
    return BAD_SETTING(config, section, key, error,
                       "SimGrid's dragonfly needs at least as many routers in a chassis "
                       "as it has groups");
  g_autoptr(GString) parameters = g_string_new("");
  double nodes = 1;
  for (int k = 0; k < shape.count; k++) {
    nodes *= shape.at[k];
    g_string_append_printf(parameters, "%s%.0f", k == 0 ? "" : (torus ? "," : ",1;"), shape.at[k]);
  }
  if (nodes > MAX_PLATFORM_NODES)
    return BAD_SETTING(config, section, key, error, "these are %.0f nodes, and the limit is %d", nodes,
                       MAX_PLATFORM_NODES);
  platform->nodes = (int32_t)nodes;
  platform->xml = xml_cluster(torus ? "TORUS" : "DRAGONFLY", parameters->str, platform->nodes, platform->speed,
                              latency.at[0], bandwidth.at[0], platform->memory_bandwidth);
  graph_finish(platform->graph = graph_new(TOPOLOGY_SIMGRID, platform->nodes, 0));
  return true;
}

Platform *platform_create(Config *config, GError **error)
{
  g_autoptr(Platform) platform = g_new0(Platform, 1);
  platform->origin = g_strdup(config->path);
  const Entry *file = setting_given(config, section, "file");
  if (file && !read_file(platform, config, file, error))
    return NULL;
  platform->memory_bandwidth = setting_real(config, section, "memory-bandwidth");
  platform->storage_bandwidth = setting_real(config, section, "storage-bandwidth");
  platform->smpi_model = setting_integer(config, section, "network-model") == 1;
  if (platform->xml) {
    platform->kind = g_strdup("simgrid");
    graph_finish(platform->graph = graph_new(TOPOLOGY_SIMGRID, platform->nodes, 0));
    return g_steal_pointer(&platform);
  }
  platform->kind = setting_choice(config, section, "topology");
  platform->speed = setting_real(config, section, "speed");
  const bool built = g_str_equal(platform->kind, "fat-tree") ? build_tree(platform, config, error)
                                                             : build_cluster(platform, config, error);
  return built ? g_steal_pointer(&platform) : NULL;
}
