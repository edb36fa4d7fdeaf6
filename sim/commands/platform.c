#include "commands/commands.h"

#include "base/files.h"
#include "base/text.h"
#include "network_metrics/platform_metrics.h"
#include "network_metrics/route_trace.h"
#include "platform/simgrid_xml.h"

/* The file may be a platform, a scenario, or in another program's format. */
static Config *read_config(const Options *options, GError **error)
{
  g_autofree char *text = text_read(options->operand, error);
  if (!text)
    return NULL;
  const bool foreign = platform_file_is_foreign(text);
  g_autoptr(Config) config = foreign ? config_new(options->operand) : config_parse(options->operand, text, error);
  if (!foreign && config && config->entries->len == 0) {
    error_set(error, EXIT_BAD_INPUT, "%s: this file is empty: it describes no platform", options->operand);
    return NULL;
  }
  if (foreign)
    config_set(config, "platform.file", options->operand, options->operand, ".", NULL);
  if (config && options->routes)
    config_set(config, "platform.routes", options->routes, "--routes", ".", NULL);
  return config && apply_overrides(config, options, error) && keys_check(config, error) ? g_steal_pointer(&config)
                                                                                        : NULL;
}

ExitStatus command_platform(const Options *options, GError **error)
{
  g_autoptr(Config) config = read_config(options, error);
  g_autoptr(Platform) platform = config ? platform_create(config, error) : NULL;
  g_autoptr(Result) result = platform ? analyse_platform(platform, error) : NULL;
  if (!result ||
      !keys_check_use((Usage){.config = config, .topology = platform->graph->topology}, &result->warnings, error))
    return EXIT_BAD_INPUT;
  if (options->pair && !route_trace(platform, options->pair, &result->platform.route, error)) {
    g_prefix_error(error, "--trace %s: ", options->pair);
    return EXIT_BAD_INPUT;
  }
  result->scenario = g_strdup(options->operand);
  const bool piped = g_strcmp0(options->xml, "-") == 0;
  g_autofree char *xml = options->xml || options->out ? xml_export(platform, &result->warnings) : NULL;
  if ((options->xml && !piped && !file_write(options->xml, xml, error)) ||
      (options->out &&
       !(directory_make(options->out, error) && file_write_in(options->out, "platform.xml", xml, error))))
    return EXIT_INTERNAL;
  if (piped)
    result->platform.xml = g_steal_pointer(&xml);
  print_result(options, result);
  return EXIT_OK;
}
