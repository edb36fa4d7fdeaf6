#include "platform/read_cost_keys.h"

#include "config/parse_key_values.h"
#include "platform/read_noise.h"

#include <math.h>

static const char section[] = "platform";

static bool read_delay(const Config *config, const char *key, Curve *curve, GError **error)
{
  const Entry *entry = setting_given(config, section, key);
  if (!entry || curve_parse(entry->value, curve, error))
    return true;
  entry_blame(entry, error);
  return false;
}

static bool read_messaging(Platform *platform, const Config *config, GError **error)
{
  Messaging *messaging = &platform->messaging;
  messaging->overhead = setting_real(config, section, "message-overhead");
  messaging->round_overhead = setting_real(config, section, "reduction-overhead");
  messaging->eager_limit = floor(setting_real(config, section, "eager-limit"));
  messaging->node_first = setting_integer(config, section, "reduction") == 1;
  if (platform->xml)
    return true;
  if (setting_given(config, section, "message-rate"))
    messaging->gap = 1 / setting_real(config, section, "message-rate");
  if (!read_delay(config, "message-delay", &messaging->between, error) ||
      !read_delay(config, "inside-delay", &messaging->inside, error))
    return false;
  /* SimGrid takes a delay only as a factor on the latency. */
  const Graph *graph = platform->graph;
  for (guint k = 0; messaging->between.count > 0 && k < graph->cables.count; k++)
    if (graph->cables.at[k].wire.latency == 0 && !graph->cables.at[k].inside)
      return BAD_SETTING(config, section, "latency", error,
                         "with message-delay, every link needs some latency; 1ps will do");
  return true;
}

static bool check_range(const Config *config, const char *key, GError **error)
{
  const Numbers range = setting_numbers(config, section, key);
  return !setting_given(config, section, key) || (range.count == 2 && range.at[0] <= range.at[1]) ||
         BAD_SETTING(config, section, key, error, "give the least and the most, like 64, 1024");
}

bool cost_keys_read(Platform *platform, const Config *config, GError **error)
{
  platform->node = (NodeModel){.speed = platform->xml ? 0 : setting_real(config, section, "speed"),
                               .memory_bandwidth = setting_real(config, section, "memory-bandwidth"),
                               .core_bandwidth = setting_real(config, section, "core-bandwidth"),
                               .cache_bytes = setting_real(config, section, "cache-size"),
                               .cache_bandwidth = setting_real(config, section, "cache-bandwidth"),
                               .cache_steepness = setting_real(config, section, "cache-steepness"),
                               .index_time = setting_real(config, section, "index-time"),
                               .row_time = setting_real(config, section, "row-time"),
                               .receive_traffic = setting_real(config, section, "receive-traffic")};
  if (platform->node.cache_bytes > 0 && platform->node.cache_bandwidth == 0)
    return BAD_SETTING(config, section, "cache-size", error,
                       "this needs cache-bandwidth; the store of solves is [simulation] cache-size");
  platform->exchange_overhead = setting_real(config, section, "exchange-overhead");
  platform->work_factor = setting_real(config, section, "work-factor");
  return read_messaging(platform, config, error) && noise_keys_read(config, &platform->noise, error) &&
         check_range(config, "calibrated-ranks", error) && check_range(config, "calibrated-rows", error);
}
