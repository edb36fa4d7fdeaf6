#include "report/summary_sections.h"

#include <math.h>

enum { LISTED_SWITCHES = 64, LONGEST_HOSTS = 48 };

static char *ratio_text(double ratio)
{
  return isnan(ratio) ? g_strdup("-") : g_strdup_printf("%.3g:1", ratio);
}

static void tabulate_levels(GString *out, const PlatformResult *platform)
{
  g_string_append(out, "  level  switches  children  links below           node to node  oversubscription above\n");
  for (guint l = 0; l < platform->levels.count; l++) {
    const LevelResult *level = &platform->levels.at[l];
    g_autofree char *ratio = ratio_text(level->oversubscription);
    g_autofree char *link =
        g_strdup_printf("%s, %s", TIME(level->link_latency), units_show(level->link_bandwidth, UNIT_BANDWIDTH).text);
    g_string_append_printf(out, "  %5u  %8" PRId64 "  %8" PRId64 "  %-20s  %12s  %s\n", l + 1, level->switches,
                           level->down, link, TIME(level->latency), ratio);
  }
}

static void tabulate_switches(GString *out, const PlatformResult *platform)
{
  const guint listed = MIN(platform->switch_list.count, LISTED_SWITCHES);
  int width = (int)strlen("switch");
  for (guint k = 0; k < listed; k++)
    width = MAX(width, (int)strlen(platform->switch_list.at[k].name));
  g_string_append_printf(out, "\n  %-*s  position  to switches  oversubscription  nodes\n", width, "switch");
  for (const SwitchResult *entry = platform->switch_list.at; entry < platform->switch_list.at + listed; entry++) {
    g_autofree char *ratio = ratio_text(entry->oversubscription);
    g_autofree char *hosts = g_utf8_substring(entry->hosts, 0, MIN(g_utf8_strlen(entry->hosts, -1), LONGEST_HOSTS));
    g_string_append_printf(out, "  %-*s  %-8s  %11" PRId64 "  %16s  %5" PRId64 "%s%s%s\n", width, entry->name,
                           entry->position, entry->uplinks, ratio, entry->nodes, *hosts ? "  " : "", hosts,
                           g_str_equal(hosts, entry->hosts) ? "" : "...");
  }
  if (listed < platform->switch_list.count)
    g_string_append_printf(out, "  and %u more, which --json lists\n", platform->switch_list.count - listed);
}

static void describe_network(GString *out, const PlatformResult *platform)
{
  g_autoptr(GString) text = g_string_new("");
  g_string_printf(text, "%" PRId64 " switches, ", platform->switches);
  if (platform->adapters > 0)
    g_string_append_printf(text, "%" PRId64 " adapters, ", platform->adapters);
  g_string_append_printf(text, "%" PRId64 " cables", platform->cables);
  for (guint k = 0; k < platform->speeds.count; k++)
    g_string_append_printf(text, "%s %" PRId64 " at %s", k > 0 ? "," : ":", platform->speeds.at[k].cables,
                           units_show(platform->speeds.at[k].bandwidth, UNIT_BANDWIDTH).text);
  summary_line(out, "network", "%s", text->str);
  if (isfinite(platform->latency.most))
    summary_line(out, "latency", "%s to %s from the first node", TIME(platform->latency.least),
                 TIME(platform->latency.most));
  const RouteLoad *load = &platform->route_load;
  if (load->busiest_link)
    summary_line(out, "routes", "%" PRId64 " pairs of nodes share %s, %.3g times the mean between switches",
                 load->busiest, load->busiest_link, (double)load->busiest / load->mean);
  for (guint k = 0; k < platform->assumptions.count; k++)
    summary_line(out, k == 0 ? "assumed" : "", "%s", platform->assumptions.at[k].message);
  if (platform->hosts)
    tabulate_switches(out, platform);
}

static void describe_route(GString *out, const RouteResult *route)
{
  if (route->steps.count == 0) {
    summary_line(out, "route", "%s to itself passes no switch", route->from);
    return;
  }
  summary_line(out, "route", "%s to %s: %s on the links, at up to %s", route->from, route->to, TIME(route->latency),
               units_show(route->bandwidth, UNIT_BANDWIDTH).text);
  for (const RouteStep *step = route->steps.at; step < route->steps.at + route->steps.count; step++) {
    g_autofree char *port = step->port > 0 ? g_strdup_printf(", out of port %" PRId64, step->port) : g_strdup("");
    const bool shows_guid = step->guid && !strstr(step->name, step->guid + strlen("0x"));
    summary_line(out, "", "%s%s%s%s", step->name, shows_guid ? ", GUID " : "", shows_guid ? step->guid : "", port);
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
  if (platform->message_time > 0)
    summary_line(out, "messages", "one of 8 bytes between nodes takes %s more than its links",
                 TIME(platform->message_time));
  if (platform->route.from) {
    describe_route(out, &platform->route);
    return;
  }
  if (platform->is_tree) {
    tabulate_levels(out, platform);
    return;
  }
  if (platform->switches > 0) {
    describe_network(out, platform);
    return;
  }
  g_string_append(out, "  SimGrid routes this platform: its nodes can fail, and its switches cannot\n");
  if (platform->nodes > 1)
    g_string_append_printf(out, "  latency from node 0: %s to %s; its link: %s\n", TIME(platform->latency.least),
                           TIME(platform->latency.most), units_show(platform->node_bandwidth, UNIT_BANDWIDTH).text);
}
