#include "platform/platform.h"

#include "base/text.h"
#include "platform/generated_network.h"
#include "platform/node_and_switch_names.h"
#include "platform/read_cost_keys.h"
#include "platform/read_forwarding_tables.h"
#include "platform/simgrid_xml.h"
#include "platform/site_file_to_platform.h"

static const char section[] = "platform";

void platform_free(Platform *platform)
{
  g_free(platform->origin);
  g_clear_pointer(&platform->tables, forwarding_free);
  g_clear_pointer(&platform->graph, graph_free);
  names_clear(&platform->names);
  warnings_clear(&platform->survey.assumptions);
  g_free(platform->ports);
  g_free(platform->xml);
  g_clear_pointer(&platform->noise, noise_trace_free);
  g_free(platform->messaging.between.at);
  g_free(platform->messaging.inside.at);
  warnings_clear(&platform->warnings);
  g_free(platform);
}

bool platform_file_is_foreign(const char *text)
{
  return xml_recognise(text) || fabric_format(text);
}

/* `key` has named the file. */
static bool inherit(Config *config, const char *key, const Config *file, GError **error)
{
  if (file->entries->len < 2) /* the first is a section's header */
    return BAD_SETTING(config, section, key, error, "this file is empty: it describes no platform");
  for (guint k = 0; k < file->entries->len; k++) {
    const Entry *entry = file->entries->pdata[k];
    if ((!g_str_equal(entry->section, section) && !section_is_domain(entry->section)) ||
        g_str_equal(entry->key, "file") || g_str_equal(entry->key, "calibration"))
      return BAD_ENTRY(entry, error,
                       "a platform file holds only [platform] and [domain NAME], and names no other file");
    if (!key_check(entry, error))
      return false;
    if (!setting_given(config, entry->section, entry->key))
      config_put(config, entry);
  }
  return true;
}

static bool read_xml(Platform *platform, Config *config, const char *text, GError **error)
{
  static const char *const fixed[] = {"topology",  "down",    "up",        "cables", "dimensions",
                                      "dragonfly", "latency", "bandwidth", "speed"};
  const int32_t needed = setting_given(config, "job", "nodes") ? setting_integer(config, "job", "nodes") : 0;
  g_auto(XmlPlatform) read = {0};
  if (!xml_import(platform->origin, text, needed, &read, &platform->warnings, error))
    return false;
  for (size_t k = 0; !read.cluster && k < G_N_ELEMENTS(fixed); k++)
    if (setting_given(config, section, fixed[k]))
      return BAD_SETTING(
          config, section, fixed[k], error,
          "%s is not a single fat tree, torus or dragonfly, so SimGrid reads it as it is; change it there",
          platform->origin);
  if (!read.cluster)
    graph_finish(platform->graph = graph_new(&topology_simgrid, (int32_t)read.hosts->len, 0));
  else if (!inherit(config, "file", read.cluster, error) || !(platform->graph = generated_network(config, error)))
    return false;
  platform->xml = g_steal_pointer(&read.text);
  platform->has_loopbacks = read.has_loopbacks;
  for (int32_t node = 0; node < MIN(platform->graph->nodes, (int32_t)read.hosts->len); node++)
    names_add(platform, node, read.hosts->pdata[node]);
  return true;
}

static bool read_file(Platform *platform, Config *config, const Entry *named, GError **error)
{
  g_free(platform->origin);
  platform->origin = entry_path(named);
  g_autofree char *text = text_read(platform->origin, error);
  if (!text) {
    entry_blame(named, error);
    return false;
  }
  if (xml_recognise(text))
    return read_xml(platform, config, text, error);
  const FabricFormat *format = fabric_format(text);
  if (format) {
    g_auto(Fabric) fabric = {0};
    return format->read(platform->origin, text, &fabric, error) && fabric_build(&fabric, config, platform, error);
  }
  g_autoptr(Config) file = config_parse(platform->origin, text, error);
  return file && inherit(config, "file", file, error);
}

static bool read_calibration(Config *config, GError **error)
{
  const Entry *named = setting_given(config, section, "calibration");
  if (!named)
    return true;
  g_autofree char *path = entry_path(named);
  g_autoptr(Config) file = config_read(path, error);
  if (!file)
    entry_blame(named, error);
  return file && inherit(config, "calibration", file, error);
}

static bool read_routing(Platform *platform, Config *config, GError **error)
{
  const Entry *routes = setting_given(config, section, "routes");
  if (routes && !platform->ports)
    return BAD_ENTRY(
        routes, error,
        "forwarding tables name ports, so platform.file must be the output of ibnetdiscover or iblinkinfo");
  if (routes && !setting_given(config, section, "routing"))
    config_set(config, "platform.routing", "tables", routes->place, routes->directory, NULL);
  platform->routing = platform->xml ? ROUTING_STATIC : (Routing)setting_integer(config, section, "routing");
  if (platform->routing != ROUTING_TABLES)
    return true;
  if (!routes)
    return BAD_SETTING(config, section, "routing", error, "name the output of ibroute or dump_fts, with routes = PATH");
  g_autofree char *path = entry_path(routes);
  if (!(platform->tables = ibroute_read(platform, path, error)))
    entry_blame(routes, error);
  return platform->tables != NULL;
}

Platform *platform_create(Config *config, GError **error)
{
  g_autoptr(Platform) platform = g_new0(Platform, 1);
  platform->origin = g_strdup(config->path);
  if (!read_calibration(config, error))
    return NULL;
  const Entry *file = setting_given(config, section, "file");
  if ((file && !read_file(platform, config, file, error)) ||
      (!platform->graph && !(platform->graph = generated_network(config, error))))
    return NULL;
  platform->nodes = platform->graph->nodes;
  platform->storage =
      (Storage){setting_real(config, section, "storage-latency"), setting_real(config, section, "storage-bandwidth"),
                setting_real(config, section, "node-storage-bandwidth")};
  if (platform->graph->topology->has_limiters)
    platform->limiter = setting_real(config, section, "limiter");
  platform->smpi_model = setting_integer(config, section, "network-model") == 1;
  return read_routing(platform, config, error) && cost_keys_read(platform, config, error) ? g_steal_pointer(&platform)
                                                                                          : NULL;
}
