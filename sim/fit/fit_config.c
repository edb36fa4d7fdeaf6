#include "fit/fit_config.h"

#include "calibration/record_fitted_keys.h"

#include <stdio.h>

/* The place of a value that only stands in for a fitted one. */
static const char until_fitted[] = "calibrate";

static bool is_left_out(const Entry *entry, const void *unused)
{
  static const char *const sections[] = {"resilience", "random", "advice", "application", "sweep", "simulation", NULL};
  static const char *const lengths[] = {"tolerance", "max-iterations", "iterations", NULL};
  (void)unused;
  if (g_str_equal(entry->section, "random") && g_str_equal(entry->key, "seed"))
    return false;
  return section_is_event(entry->section) || g_strv_contains(sections, entry->section) ||
         (g_str_equal(entry->section, "solver") && g_strv_contains(lengths, entry->key));
}

/* A platform file names no other platform file, nor the tables that belong to one. */
static void note_given(const Config *resolved, Result *result)
{
  static const char *const left_out[] = {"file", "calibration", "routes", "calibrated-ranks", "calibrated-rows", NULL};
  const Key *key = NULL;
  for (size_t k = 0; (key = key_at(k)) != NULL; k++) {
    const Entry *entry =
        g_str_equal(key->section, "platform") ? setting_given(resolved, key->section, key->name) : NULL;
    if (!entry || g_strv_contains(left_out, key->name) || g_str_equal(entry->value, "tables") ||
        g_str_equal(entry->place, until_fitted))
      continue;
    g_autofree char *path = key->type == KEY_PATH ? entry_path(entry) : NULL;
    g_autofree char *value = path ? g_canonicalize_filename(path, NULL) : g_strdup(entry->value);
    g_autofree char *place = g_path_get_basename(entry->place);
    note_text(result, key->name, value, GIVEN, place);
  }
}

Config *fit_config_create(const Config *users, Result *result, GError **error)
{
  if (!keys_check(users, error))
    return NULL;
  g_autoptr(Config) config = config_without(users, is_left_out, NULL);
  config_set(config, "resilience.strategy", "none", config->path, ".", NULL);
  config_set(config, "simulation.engine", "direct", config->path, ".", NULL);
  config_set(config, "simulation.cache", "off", config->path, ".", NULL);
  if (setting_real(config, "platform", "cache-size") > 0 && !setting_given(config, "platform", "cache-bandwidth"))
    config_set(config, "platform.cache-bandwidth", "100GB/s", until_fitted, ".", NULL);
  g_autoptr(Config) resolved = config_copy(config);
  g_autoptr(Platform) platform = platform_create(resolved, error);
  if (!platform)
    return NULL;
  if (platform->xml) {
    setting_error(resolved, "platform", "file", error,
                  "a fit needs a network that esrsim routes, and SimGrid routes this one; describe it by its topology");
    return NULL;
  }
  note_given(resolved, result);
  return g_steal_pointer(&config);
}

static void set_count(Config *config, const char *name, int32_t count)
{
  char text[16];
  snprintf(text, sizeof text, "%d", count);
  config_set(config, name, text, config->path, ".", NULL);
}

Config *fit_config_for(const Config *config, const Result *result, int32_t nodes, int32_t ranks_per_node)
{
  Config *made = config_copy(config);
  set_count(made, "job.nodes", nodes);
  set_count(made, "job.ranks-per-node", ranks_per_node);
  for (guint k = 0; k < result->calibration.keys.count; k++) {
    const CalibratedKey *key = &result->calibration.keys.at[k];
    g_autofree char *name = g_strconcat("platform.", key->key, NULL);
    if (*key->value && !g_str_equal(key->origin, "given"))
      config_set(made, name, key->value, result->calibration.path, ".", NULL);
  }
  return made;
}

bool key_is_free(const Result *result, const char *key)
{
  const CalibratedKey *noted = noted_key(result, key);
  return !noted || noted->assumed;
}
