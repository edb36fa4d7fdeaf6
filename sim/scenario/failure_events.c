/* The [failure NAME] and [repair NAME] sections: when, and what. */
#include "scenario/scenario.h"

#include "platform/parse_node_and_switch_lists.h"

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
  g_free(e->domains);
  g_free(e->name);
  g_free(e);
}

double event_iteration(const Event *event, int32_t undisturbed_iterations)
{
  const double total = undisturbed_iterations;
  return event->when == WHEN_ITERATION ? event->at : fmin(floor(event->at * total + 1e-9), total - 1);
}

static bool read_parts(const Scenario *s, const Entry *entry, Event *event, GError **error)
{
  if (g_str_equal(entry->key, "nodes"))
    return select_nodes(s->platform, entry->value, event->vertices, error);
  if (g_str_equal(entry->key, "ranks"))
    return select_numbers(entry->value, "this job has ranks", s->ranks, event->ranks, error);
  if (g_str_equal(entry->key, "domain"))
    return domains_select(&s->domains, event->domains = g_strdup(entry->value), event->vertices, error);
  if (g_str_equal(entry->key, "link"))
    return select_cables(s->platform, entry->value, setting_text(s->config, entry->section, "cable"), event->cables,
                         error);
  return select_switches(s->platform, entry->value, event->vertices, error) &&
         (event->kind != EVENT_SLOW || BAD_INPUT(error, "a factor slows nodes and links, but not a switch"));
}

static bool read_what(const Scenario *s, const Entry *header, Event *event, GError **error)
{
  static const char *const keys[] = {"nodes", "ranks", "domain", "switch", "link"};
  for (size_t k = 0; k < G_N_ELEMENTS(keys); k++) {
    const Entry *entry = setting_given(s->config, header->section, keys[k]);
    if (entry && !read_parts(s, entry, event, error)) {
      entry_blame(entry, error);
      return false;
    }
  }
  return event->vertices->len + event->ranks->len + event->cables->len > 0 ||
         BAD_ENTRY(header, error, "say what it strikes, with nodes, ranks, domain, switch or link");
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
        return BAD_SETTING(s->config, waiting, "during", error, "there is no [failure %s] that a recovery could follow",
                           name);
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
