/* The [failure NAME] and [repair NAME] sections: when, and what. */
#include "scenario/scenario.h"

#include "base/array.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

Event *event_new(const char *name, EventKind kind)
{
  Event *event = g_new(Event, 1);
  *event = (Event){.name = g_strdup(name),
                   .kind = kind,
                   .vertices = g_array_new(FALSE, FALSE, sizeof(int32_t)),
                   .ranks = g_array_new(FALSE, FALSE, sizeof(int32_t)),
                   .cables = g_array_new(FALSE, FALSE, sizeof(int32_t))};
  return event;
}

void event_free(gpointer event)
{
  Event *e = event;
  g_array_unref(e->vertices);
  g_array_unref(e->ranks);
  g_array_unref(e->cables);
  g_free(e->name);
  g_free(e);
}

double event_iteration(const Event *event, int32_t undisturbed_iterations)
{
  const double total = undisturbed_iterations;
  return event->when == WHEN_ITERATION ? event->at : fmin(floor(event->at * total + 1e-9), total - 1);
}

/* Appends offset + i for each i of a range that must lie below `count`. */
static bool read_range(const Entry *entry, const char *text, const char *what, int32_t count, int32_t offset,
                       GArray *into, GError **error)
{
  int64_t first = 0, last = 0;
  if (!text_to_range(text, &first, &last))
    return BAD_ENTRY(entry, error, "'%s' is not a number or a range like 64-66", text);
  if (last >= count)
    return BAD_ENTRY(entry, error, "%" G_GINT64_FORMAT " does not exist: %s 0-%d", last, what, count - 1);
  for (int32_t i = offset + (int32_t)first; i <= offset + last; i++)
    g_array_append_val(into, i);
  return true;
}

static bool read_numbers(const Entry *entry, const char *what, int32_t count, GArray *into, GError **error)
{
  g_auto(GStrv) parts = text_split(entry ? entry->value : "", ",");
  for (int k = 0; parts[k]; k++)
    if (!read_range(entry, parts[k], what, count, 0, into, error))
      return false;
  return true;
}

/* "leaf:8-9". A bare range continues the level before it. */
static bool read_vertices(const Graph *graph, const Entry *entry, const char *text, int64_t *level, GArray *into,
                          GError **error)
{
  g_autofree char *lower = g_ascii_strdown(text, -1);
  g_auto(GStrv) parts = text_split(lower, ":");
  const guint count = g_strv_length(parts);
  if (count == 2 && (g_str_equal(parts[0], "node") || g_str_equal(parts[0], "leaf")))
    *level = g_str_equal(parts[0], "leaf");
  else if (count == 2 && g_str_equal(parts[0], "spine"))
    *level = graph->levels;
  else if (count == 2 ? !text_to_integer(parts[0], level) : count != 1 || *level < 0)
    return BAD_ENTRY(entry, error, "'%s' is not of the form leaf:8, spine:0 or LEVEL:INDEX", text);
  if (*level < (g_str_equal(entry->key, "switch") ? 1 : 0) || *level > graph->levels)
    return BAD_ENTRY(entry, error, "this platform has switches on levels 1-%d", graph->levels);
  const char *plural = *level == graph->levels ? "spines" : "switches on that level";
  g_autofree char *what = g_strconcat("this platform has ", *level > 1 ? plural : (*level ? "leaves" : "nodes"), NULL);
  return read_range(entry, parts[count - 1], what, graph_width(graph, (int32_t)*level), graph->first_on_level[*level],
                    into, error);
}

static bool read_link(const Graph *graph, const Entry *entry, const char *text, int32_t parallel, GArray *into,
                      GError **error)
{
  g_auto(GStrv) names = text_split(text, "-");
  g_autoptr(GArray) ends = g_array_new(FALSE, FALSE, sizeof(int32_t));
  for (int k = 0; names[k]; k++)
    if (!read_vertices(graph, entry, names[k], &(int64_t){-1}, ends, error))
      return false;
  const int32_t *end = ELEMENTS(ends, int32_t);
  if (ends->len != 2 && (ends->len != 1 || end[0] >= graph->nodes))
    return BAD_ENTRY(entry, error, "name both ends of a link, like leaf:3-spine:1, or one node, like node:5");
  const int32_t other = ends->len == 2 ? end[1] : hop_head(graph, graph->exits[graph->first_exit[end[0]]]);
  const int32_t hop = graph_find_hop(graph, end[0], other, parallel);
  if (hop >= 0) {
    g_array_append_val(into, (int32_t){hop / 2});
    return true;
  }
  return BAD_ENTRY(entry, error, "this platform has no cable %d between the ends of %s", parallel, text);
}

static bool read_network_parts(const Scenario *s, const char *section, const char *key, Event *event, GError **error)
{
  const Entry *entry = setting_given(s->config, section, key);
  if (!entry)
    return true;
  if (!graph_has_switches(s->platform->graph))
    return BAD_ENTRY(entry, error, "SimGrid routes this platform, and its switches are not known: only nodes can fail");
  const bool links = g_str_equal(key, "link");
  if (!links && event->kind == EVENT_SLOW)
    return BAD_ENTRY(entry, error, "a factor slows nodes and links, but not a switch");
  g_auto(GStrv) parts = text_split(entry->value, ",");
  const int32_t parallel = setting_integer(s->config, section, "cable");
  int64_t level = -1;
  for (int k = 0; parts[k]; k++)
    if (links ? !read_link(s->platform->graph, entry, parts[k], parallel, event->cables, error)
              : !read_vertices(s->platform->graph, entry, parts[k], &level, event->vertices, error))
      return false;
  return true;
}

static bool read_what(const Scenario *s, const Entry *header, Event *event, GError **error)
{
  const char *section = header->section;
  if (!read_numbers(setting_given(s->config, section, "nodes"), "this platform has nodes", s->platform->nodes,
                    event->vertices, error) ||
      !read_numbers(setting_given(s->config, section, "ranks"), "this job has ranks", s->ranks, event->ranks, error) ||
      !read_network_parts(s, section, "switch", event, error) || !read_network_parts(s, section, "link", event, error))
    return false;
  return event->vertices->len + event->ranks->len + event->cables->len > 0 ||
         BAD_ENTRY(header, error, "say what it strikes, with nodes, ranks, switch or link");
}

/* A moment from --set or a sweep replaces the file's. Two from one source are an error. */
static bool read_when(const Config *config, const Entry *header, Event *event, GError **error)
{
  static const char *const keys[] = {"iteration", "progress", "time", "during"};
  static const EsrPhase phases[] = {ESR_PHASE_EXCHANGE, ESR_PHASE_EXCHANGE, ESR_PHASE_FIRST_REDUCTION,
                                    ESR_PHASE_FIRST_REDUCTION, ESR_PHASE_SECOND_REDUCTION};
  const char *section = header->section;
  const Entry *chosen = NULL;
  for (When when = WHEN_ITERATION; when <= WHEN_DURING; when++) {
    const Entry *entry = setting_given(config, section, keys[when]);
    const bool overrides = entry && g_str_equal(entry->place, "--set");
    if (entry && chosen && overrides == g_str_equal(chosen->place, "--set"))
      return BAD_ENTRY(entry, error, "%s is given too, and a failure has one moment", chosen->key);
    if (entry && (!chosen || overrides)) {
      chosen = entry;
      event->when = when;
    }
  }
  if (!chosen)
    return BAD_ENTRY(header, error, "say when it strikes, with iteration, progress, time or during");
  if (event->when >= WHEN_TIME && setting_given(config, section, "phase"))
    return BAD_SETTING(config, section, "phase", error, "a phase goes with iteration or progress");
  if (event->when != WHEN_DURING && setting_given(config, section, "step"))
    return BAD_SETTING(config, section, "step", error, "a step goes with during");
  const int phase = setting_integer(config, section, "phase");
  const bool during = event->when == WHEN_DURING;
  event->at = setting_real(config, section, during ? "inner-iteration" : chosen->key);
  event->phase = during ? (EsrPhase)(ESR_PHASE_RELOAD + setting_integer(config, section, "step")) : phases[phase];
  event->inside = event->when < WHEN_TIME && phase != 0 && phase != 2;
  return true;
}

static bool link_during(const Scenario *s, const GPtrArray *headers, GError **error)
{
  Event *const *events = (Event *const *)s->events->pdata;
  for (guint k = 0; k < s->events->len; k++) {
    const char *section = ((const Entry *)headers->pdata[k])->section;
    guint steps = 0;
    for (guint at = k; events[at]->when == WHEN_DURING; at = (guint)events[at]->during) {
      const char *waiting = ((const Entry *)headers->pdata[at])->section;
      const char *name = setting_text(s->config, waiting, "during");
      guint other = 0;
      while (other < s->events->len &&
             (events[other]->kind != EVENT_FAIL || g_ascii_strcasecmp(events[other]->name, name)))
        other++;
      if (other == s->events->len)
        return BAD_SETTING(s->config, waiting, "during", error, "there is no [failure %s]", name);
      if (++steps > s->events->len)
        return BAD_SETTING(s->config, section, "during", error, "these failures wait for each other in a circle");
      events[at]->during = (int)other;
    }
  }
  return true;
}

bool events_read(Scenario *scenario, GError **error)
{
  const Config *config = scenario->config;
  g_autoptr(GPtrArray) headers = g_ptr_array_new();
  scenario->events = g_ptr_array_new_with_free_func(event_free);
  for (guint k = 0; k < config->entries->len; k++) {
    Entry *header = config->entries->pdata[k];
    if (*header->key || !section_is_event(header->section))
      continue;
    const char *space = strchr(header->section, ' ');
    const bool slow = setting_given(config, header->section, "factor") != NULL;
    Event *event = event_new(space ? space + 1 : header->section, slow ? EVENT_SLOW : EVENT_FAIL);
    g_ptr_array_add(scenario->events, event);
    g_ptr_array_add(headers, header);
    event->factor = setting_real(config, header->section, "factor");
    if (g_str_has_prefix(header->section, "repair")) {
      event->kind = EVENT_REPAIR;
      if (slow)
        return BAD_SETTING(config, header->section, "factor", error, "a repair restores the full speed");
    }
    if (!read_when(config, header, event, error) || !read_what(scenario, header, event, error))
      return false;
  }
  return link_during(scenario, headers, error);
}
