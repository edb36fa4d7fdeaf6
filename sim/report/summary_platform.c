#include "report/summary.h"

#include <math.h>

static void tabulate_levels(GString *out, const PlatformResult *platform)
{
  g_string_append(out, "  level  switches  children  links below           node to node  oversubscription above\n");
  for (guint l = 0; l < platform->levels.count; l++) {
    const LevelResult *level = &platform->levels.at[l];
    g_autofree char *ratio =
        isnan(level->oversubscription) ? g_strdup("-") : g_strdup_printf("%.3g:1", level->oversubscription);
    g_autofree char *link =
        g_strdup_printf("%s, %s", TIME(level->link_latency), units_show(level->link_bandwidth, UNIT_BANDWIDTH).text);
    g_string_append_printf(out, "  %5u  %8" PRId64 "  %8" PRId64 "  %-20s  %12s  %s\n", l + 1, level->switches,
                           level->down, link, TIME(level->latency), ratio);
  }
}

void summarise_platform(GString *out, const char *file, const PlatformResult *platform)
{
  if (platform->xml) {
    g_string_append(out, platform->xml);
    return;
  }
  g_string_append_printf(out, "%s: %s, %" PRId64 " nodes", file, platform->topology, platform->nodes);
  if (platform->speed > 0)
    g_string_append_printf(out, " of %s", units_show(platform->speed, UNIT_SPEED).text);
  g_string_append_printf(out, ", memory at %s\n", units_show(platform->memory_bandwidth, UNIT_BANDWIDTH).text);
  if (platform->is_tree) {
    tabulate_levels(out, platform);
    return;
  }
  g_string_append(out, "  SimGrid routes this platform: its nodes can fail, and its switches cannot\n");
  if (platform->nodes > 1)
    g_string_append_printf(out, "  latency from node 0: %s to %s; its link: %s\n", TIME(platform->latency.least),
                           TIME(platform->latency.most), units_show(platform->node_bandwidth, UNIT_BANDWIDTH).text);
}
