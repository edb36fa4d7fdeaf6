/* Failures as text: for people, and as a scenario that replays a random run. */
#include "analysis/analysis.h"

#include "base/text.h"
#include "matrix/fetch.h"
#include "matrix/generate.h"
#include "platform/names.h"
#include "resilience/strategy.h"
#include "runtime/sort.h"

static void append_numbers(GString *text, const char *noun, const GArray *numbers, int32_t below)
{
  g_autofree int32_t *sorted = g_new0(int32_t, numbers->len + 1);
  int64_t count = 0;
  for (guint k = 0; k < numbers->len; k++)
    if (g_array_index(numbers, int32_t, k) < below)
      sorted[count++] = g_array_index(numbers, int32_t, k);
  g_autofree char *ranges = text_from_ranges(sorted, (size_t)sort_unique(sorted, count));
  if (count > 0)
    g_string_append_printf(text, "%s%s%s %s", text->len ? ", " : "", noun, count > 1 ? "s" : "", ranges);
}

char *event_describe(const Platform *platform, const Event *event)
{
  GString *text = g_string_new("");
  append_numbers(text, "node", event->vertices, platform->nodes);
  append_numbers(text, "rank", event->ranks, INT32_MAX);
  for (guint k = 0; k < event->vertices->len; k++) {
    const int32_t vertex = g_array_index(event->vertices, int32_t, k);
    g_autofree char *name = vertex >= platform->nodes ? names_of_vertex(platform, vertex) : NULL;
    if (name)
      g_string_append_printf(text, "%s%s", text->len ? ", " : "", name);
  }
  for (guint k = 0; k < event->cables->len; k++) {
    g_autofree char *link = names_of_link(platform, g_array_index(event->cables, int32_t, k));
    g_string_append_printf(text, "%slink %s", text->len ? ", " : "", link);
  }
  return g_string_free(text, FALSE);
}

/* The replay may be kept anywhere, so its paths are absolute. */
static char *portable_value(const Entry *entry)
{
  const KeyType type = key_find(entry->section, entry->key)->type;
  if ((type != KEY_PATH && type != KEY_MATRIX) || generator_named(entry->value) ||
      g_str_has_prefix(entry->value, COLLECTION_PREFIX))
    return g_strdup(entry->value);
  g_autofree char *path = entry_path(entry);
  return g_canonicalize_filename(path, NULL);
}

static void append_settings(GString *out, const Solves *solves)
{
  const Scenario *scenario = solves->actual->injector->scenario;
  const char *section = "";
  for (guint k = 0; k < scenario->config->entries->len; k++) {
    const Entry *entry = scenario->config->entries->pdata[k];
    if (!*entry->value || g_str_equal(entry->section, "random") || g_str_equal(entry->section, "sweep"))
      continue;
    if (!g_str_equal(section, entry->section))
      g_string_append_printf(out, "\n[%s]\n", section = entry->section);
    g_autofree char *value = g_str_equal(entry->key, "interval") ? g_strdup_printf("%d", solves->settings.interval)
                                                                 : g_strdelimit(portable_value(entry), "\r\n", ' ');
    const char *quote = strchr(value, '"') ? "'" : "\"";
    quote = strpbrk(value, "#;\"'") ? quote : "";
    g_string_append_printf(out, "%s = %s%s%s\n", entry->key, quote, value, quote);
  }
}

char *run_replay(const Solves *solves)
{
  const Injector *injector = solves->actual->injector;
  const Platform *platform = injector->scenario->platform;
  GString *out = g_string_new("");
  g_string_printf(out, "# Replays the failures that seed %u drew.\n", injector->scenario->random.seed);
  append_settings(out, solves);
  for (guint k = 0; k < injector->drawn->len; k++) {
    const Event *event = injector->drawn->pdata[k];
    const int32_t vertex = g_array_index(event->vertices, int32_t, 0);
    const bool node = vertex < platform->nodes;
    g_autofree char *time = text_from_real(event->at);
    g_autofree char *what = node ? g_strdup_printf("%d", vertex) : names_of_vertex(platform, vertex);
    g_string_append_printf(out, "\n[%s %s]\ntime = %ss\n%s = %s\n", event->kind == EVENT_REPAIR ? "repair" : "failure",
                           event->name, time, node ? "nodes" : "switch", what);
  }
  return g_string_free(out, FALSE);
}
