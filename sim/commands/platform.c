#include "commands/commands.h"

#include "base/files.h"
#include "base/text.h"
#include "smpi/network.h"

#include <math.h>

/* The file may be a platform, a scenario, or SimGrid XML. */
static Config *read_config(const Options *options, GError **error)
{
  g_autofree char *text = text_read(options->operand, error);
  if (!text)
    return NULL;
  const bool xml = platform_text_is_xml(text);
  g_autoptr(Config) config = xml ? config_new(options->operand) : config_parse(options->operand, text, error);
  if (xml)
    config_set(config, "platform.file", options->operand, options->operand, ".", NULL);
  return config && apply_overrides(config, options, error) && keys_check(config, error) ? g_steal_pointer(&config)
                                                                                        : NULL;
}

static void describe_tree(const Tree *tree, JsonObject *result, GString *text)
{
  put_integer(result, "switches", tree_vertex_count(tree) - tree_width(tree, 0));
  JsonArray *levels = put_list(result, "levels");
  g_string_append(text, "  level  switches  children  links below           node to node  oversubscription above\n");
  double latency = 0;
  for (int level = 1; level <= tree->levels; level++) {
    const int l = level - 1;
    const double oversubscription = level < tree->levels ? tree_oversubscription(tree, level) : NAN;
    g_autofree char *ratio = isnan(oversubscription) ? g_strdup("-") : g_strdup_printf("%.3g:1", oversubscription);
    g_autofree char *link = g_strdup_printf("%s, %s", units_show(tree->latency[l], UNIT_TIME).text,
                                            units_show(tree->bandwidth[l], UNIT_BANDWIDTH).text);
    latency += 2 * tree->latency[l];
    g_string_append_printf(text, "  %5d  %8d  %8d  %-20s  %12s  %s\n", level, tree_width(tree, level), tree->down[l],
                           link, units_show(latency, UNIT_TIME).text, ratio);
    JsonObject *entry = list_add_object(levels);
    put_integer(entry, "switches", tree_width(tree, level));
    put_integer(entry, "down", tree->down[l]);
    put_integer(entry, "up", tree->up[l]);
    put_integer(entry, "cables", tree->cables[l]);
    put_real(entry, "link_latency", tree->latency[l]);
    put_real(entry, "link_bandwidth", tree->bandwidth[l]);
    put_real(entry, "latency", latency);
    put_real(entry, "oversubscription", oversubscription);
  }
}

static bool describe_routes(Platform *platform, JsonObject *result, GString *text, GError **error)
{
  const Scenario idle = {.platform = platform};
  Network *network = network_create(&idle, error);
  if (!network)
    return false;
  g_autoptr(GPtrArray) links = g_ptr_array_new();
  double least = NAN, most = NAN;
  for (int32_t node = 1; node < platform->nodes; node++) {
    const double latency = network_route(network, 0, node, links);
    least = fmin(least, latency);
    most = fmax(most, latency);
  }
  put_real(result, "latency.least", least);
  put_real(result, "latency.most", most);
  g_string_append(text, "  SimGrid routes this platform: its nodes can fail, and its switches cannot\n");
  if (platform->nodes > 1)
    g_string_append_printf(text, "  latency from node 0: %s to %s; its link: %s\n", units_show(least, UNIT_TIME).text,
                           units_show(most, UNIT_TIME).text,
                           units_show(network_node_bandwidth(network, 0), UNIT_BANDWIDTH).text);
  return true;
}

ExitStatus command_platform(const Options *options, GError **error)
{
  g_autoptr(Config) config = read_config(options, error);
  g_autoptr(Platform) platform = config ? platform_create(config, error) : NULL;
  if (!platform)
    return EXIT_BAD_INPUT;
  g_autoptr(JsonObject) result = result_begin(NULL, "platform");
  g_autoptr(GString) text = g_string_new("");
  put_text(result, "topology", platform->kind);
  put_integer(result, "nodes", platform->nodes);
  g_string_printf(text, "%s: %s, %d nodes", options->operand, platform->kind, platform->nodes);
  if (platform->speed > 0)
    g_string_append_printf(text, " of %s", units_show(platform->speed, UNIT_SPEED).text);
  g_string_append_printf(text, ", memory at %s\n", units_show(platform->memory_bandwidth, UNIT_BANDWIDTH).text);
  if (platform_is_tree(platform))
    describe_tree(&platform->tree, result, text);
  else if (!describe_routes(platform, result, text, error))
    return EXIT_BAD_INPUT;

  const bool piped = g_strcmp0(options->xml, "-") == 0;
  g_autofree char *xml = options->xml || options->out ? platform_export(platform) : NULL;
  if ((options->xml && !piped && !file_write(options->xml, xml, error)) ||
      (options->out &&
       !(directory_make(options->out, error) && file_write_in(options->out, "platform.xml", xml, error))))
    return EXIT_INTERNAL;
  if (piped)
    put_text(result, "xml", xml);
  print_result(options, result, piped ? xml : text->str);
  return EXIT_OK;
}
