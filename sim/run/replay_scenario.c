#include "run/replay_scenario.h"

#include "base/array.h"
#include "base/text.h"
#include "platform/node_and_switch_names.h"
#include "run/scenario_writer.h"
#include "runtime/sort.h"

static void append_part(GString *text, const char *noun, bool several, const char *list)
{
  if (*list)
    g_string_append_printf(text, "%s%s%s%s%s", text->len ? ", " : "", noun, several ? "s" : "", *noun ? " " : "", list);
}

static GPtrArray *name_switches(const Platform *platform, const GArray *vertices)
{
  GPtrArray *names = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  for (guint k = 0; k < vertices->len; k++)
    if (g_array_index(vertices, int32_t, k) >= platform->nodes)
      g_ptr_array_add(names, names_of_vertex(platform, g_array_index(vertices, int32_t, k)));
  return names;
}

static void append_switches(GString *text, const Platform *platform, const GArray *vertices)
{
  g_autoptr(GPtrArray) names = name_switches(platform, vertices);
  g_autofree char *list =
      platform->graph->topology->is_tree ? g_strjoinv(", ", (GStrv)names->pdata) : names_list(names);
  append_part(text, names_are_given(platform) ? (names->len > 1 ? "switches" : "switch") : "", false, list);
}

/* Parallel cables that follow each other share one mention of their link. */
static void append_links(GString *text, const Platform *platform, const GArray *cables)
{
  const Cable *all = platform->graph->cables.at;
  g_autoptr(GArray) parallels = g_array_new(FALSE, FALSE, sizeof(int32_t));
  for (guint k = 0; k < cables->len; k++) {
    const int32_t *id = &g_array_index(cables, int32_t, k);
    g_array_append_val(parallels, all[*id].parallel);
    if (k + 1 < cables->len && memcmp(all[id[1]].end, all[*id].end, sizeof all->end) == 0 &&
        all[id[1]].parallel > all[*id].parallel)
      continue;
    g_autofree char *link = names_of_link(platform, *id);
    g_autofree char *numbers = text_from_ranges(ELEMENTS(parallels, int32_t), parallels->len);
    append_part(text, "link", false, link);
    if (all[*id].width > 1)
      g_string_append_printf(text, " (cable%s %s of its %d)", parallels->len > 1 ? "s" : "", numbers, all[*id].width);
    g_array_set_size(parallels, 0);
  }
}

static Indices sorted_below(const GArray *numbers, int32_t limit)
{
  Indices sorted = indices_copy(numbers);
  sorted.count = (guint)lower_bound(sorted.at, (int32_t)sort_unique(sorted.at, sorted.count), limit);
  return sorted;
}

char *event_describe(const Platform *platform, const Event *event)
{
  GString *text = g_string_new("");
  const Indices nodes = sorted_below(event->vertices, platform->nodes), ranks = sorted_below(event->ranks, INT32_MAX);
  g_autofree char *node_list = names_of_nodes(platform, nodes.at, nodes.count);
  g_autofree char *rank_list = text_from_ranges(ranks.at, ranks.count);
  append_part(text, "domain", false, event->domains ? event->domains : "");
  append_part(text, "node", nodes.count > 1, node_list);
  append_part(text, "rank", ranks.count > 1, rank_list);
  append_switches(text, platform, event->vertices);
  g_free(nodes.at);
  g_free(ranks.at);
  append_links(text, platform, event->cables);
  return g_string_free(text, FALSE);
}

/* A drawn event has at most one cable. */
static void append_drawn(GString *out, const Platform *platform, const Event *event)
{
  g_autofree char *time = text_from_real(event->at);
  g_string_append_printf(out, "\n[%s %s]\ntime = %ss\n", event->kind == EVENT_REPAIR ? "repair" : "failure",
                         event->name, time);
  const Indices nodes = sorted_below(event->vertices, platform->nodes);
  g_autofree char *node_list = names_of_nodes(platform, nodes.at, nodes.count);
  g_free(nodes.at);
  g_autoptr(GPtrArray) switches = name_switches(platform, event->vertices);
  g_autofree char *switch_list = g_strjoinv(", ", (GStrv)switches->pdata);
  config_append_key(out, "nodes", node_list);
  config_append_key(out, "switch", switch_list);
  if (event->cables->len > 0) {
    const int32_t cable = g_array_index(event->cables, int32_t, 0);
    g_autofree char *link = names_of_link(platform, cable);
    config_append_key(out, "link", link);
    g_string_append_printf(out, "cable = %d\n", platform->graph->cables.at[cable].parallel);
  }
}

static bool is_for_drawing(const Entry *entry, const void *scenario)
{
  const bool needs_seed =
      ((const Scenario *)scenario)->is_mapped_at_random || ((const Scenario *)scenario)->platform->noise;
  return scenario_key_is_only_advice(scenario, entry->section, entry->key) ||
         (g_str_equal(entry->section, "random") && !(g_str_equal(entry->key, "seed") && needs_seed));
}

char *run_replay(const Solves *solves)
{
  const Injector *injector = solves->actual->injector;
  const Scenario *scenario = injector->scenario;
  g_autoptr(Config) config = config_without(scenario->config, is_for_drawing, scenario);
  g_autofree char *interval = g_strdup_printf("%d", solves->settings.interval);
  if (setting_given(config, "resilience", "interval"))
    config_set(config, "resilience.interval", interval, config->path, ".", NULL);
  GString *out = g_string_new("");
  g_string_printf(out, "# Replays the failures that seed %u drew.\n", scenario->random.seed);
  scenario_append_config(out, config);
  for (guint k = 0; k < injector->drawn->len; k++)
    append_drawn(out, scenario->platform, injector->drawn->pdata[k]);
  return g_string_free(out, FALSE);
}
