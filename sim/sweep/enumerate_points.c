#include "sweep/enumerate_points.h"

#include "base/files.h"
#include "base/text.h"
#include "base/version.h"
#include "config/solver_settings.h"
#include "problem/problem.h"

/* One line of [sweep]. Keys joined by & change together. */
typedef struct {
  const Entry *line;
  GStrv keys;
  GPtrArray *rows; /* a GStrv of values for each alternative */
} Axis;

static void axis_free(gpointer axis)
{
  g_strfreev(((Axis *)axis)->keys);
  g_ptr_array_unref(((Axis *)axis)->rows);
  g_free(axis);
}

void points_free(Points *points)
{
  config_free(points->base);
  g_ptr_array_unref(points->axes);
  g_ptr_array_unref(points->keys);
  g_hash_table_unref(points->digests);
  g_free(points);
}

static Axis *add_axis(Points *points, const Entry *line, const char *keys)
{
  Axis *axis = g_new(Axis, 1);
  *axis = (Axis){line, text_split(keys, "&"), g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev)};
  g_ptr_array_add(points->axes, axis);
  return axis;
}

/* A key that --set gives keeps that value at every point. Returns how many keys of the row are still swept, or -1. */
static int check_row(const Points *points, const Axis *axis, GStrv values, GError **error)
{
  g_autoptr(Config) trial = config_new("");
  int swept = 0;
  if (g_strv_length(values) != g_strv_length(axis->keys)) {
    entry_error(axis->line, error, "each alternative needs %u value%s, and | parts the alternatives",
                g_strv_length(axis->keys), axis->keys[1] ? "s joined by &" : "");
    return -1;
  }
  for (int k = 0; values[k]; k++) {
    const Entry *entry = config_set(trial, axis->keys[k], config_unquote(values[k]), axis->line->place, ".", error);
    if (!entry || !key_check(entry, error))
      return -1;
    const Entry *fixed = setting_given(points->base, entry->section, entry->key);
    if (fixed && g_str_equal(fixed->place, "--set") && !g_str_equal(axis->line->place, "--set")) {
      g_free(values[k]);
      values[k] = g_strdup(fixed->value);
    } else {
      swept++;
    }
  }
  return swept;
}

static bool read_axis(Points *points, const Entry *line, GError **error)
{
  Axis *axis = add_axis(points, line, line->key);
  g_auto(GStrv) alternatives = text_split(line->value, "|");
  for (int k = 0, swept = 1; alternatives[k] && swept > 0; k++) {
    g_ptr_array_add(axis->rows, text_split(alternatives[k], axis->keys[1] ? "&" : "|"));
    swept = check_row(points, axis, axis->rows->pdata[k], error);
    if (swept < 0)
      return false;
  }
  return true;
}

static bool read_seeds(Points *points, const Entry *line, GError **error)
{
  Axis *axis = add_axis(points, line, "random.seed");
  g_autofree char *list = g_strdelimit(g_strdup(line->value), "|", ',');
  g_auto(GStrv) ranges = text_split(list, ",");
  for (int k = 0; ranges[k]; k++) {
    int64_t first = 0, last = 0;
    if (!text_to_range(ranges[k], &first, &last) || last > INT32_MAX)
      return BAD_ENTRY(line, error, "expected a list of seeds like 1-100, or their number");
    if (!strpbrk(list, ",-"))
      first = 1;
    for (int64_t seed = first; seed <= last && axis->rows->len <= MAX_SWEEP_POINTS; seed++) {
      g_autofree char *text = g_strdup_printf("%" G_GINT64_FORMAT, seed);
      g_ptr_array_add(axis->rows, text_split(text, "|"));
    }
  }
  return true;
}

static bool read_axes(Points *points, GError **error)
{
  const Entry *seeds = setting_given(points->base, "sweep", "seeds"),
              *listed = setting_given(points->base, "sweep", "random.seed");
  for (guint k = 0; k < points->base->entries->len; k++) {
    const Entry *line = points->base->entries->pdata[k];
    if (g_str_equal(line->section, "sweep") && strchr(line->key, '.') && *line->value && line != listed &&
        !read_axis(points, line, error))
      return false;
  }
  if ((listed && !(strchr(listed->value, '-') ? read_seeds : read_axis)(points, listed, error)) ||
      (seeds && !read_seeds(points, seeds, error)))
    return false;
  if (seeds || listed)
    points->seeds = ((const Axis *)points->axes->pdata[points->axes->len - 1])->rows->len;
  return points->axes->len > 0 ||
         BAD_INPUT(error, "%s: there is nothing to sweep; add a [sweep] line like resilience.copies = 1 | 3 | 8",
                   points->base->path);
}

Points *points_create(const Config *config, GError **error)
{
  if (!keys_check(config, error))
    return NULL;
  g_autoptr(Points) points = g_new(Points, 1);
  *points = (Points){.base = config_copy(config),
                     .axes = g_ptr_array_new_with_free_func(axis_free),
                     .keys = g_ptr_array_new(),
                     .count = 1,
                     .kind = (ResultKind)setting_integer(config, "sweep", "command"),
                     .digests = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
  if (!read_axes(points, error))
    return NULL;
  for (guint a = 0; a < points->axes->len; a++) {
    const Axis *axis = points->axes->pdata[a];
    if (axis->rows->len == 0 || (uint64_t)points->count * axis->rows->len > MAX_SWEEP_POINTS) {
      entry_error(axis->line, error, "a sweep has from 1 to the limit of %d points", MAX_SWEEP_POINTS);
      return NULL;
    }
    points->count *= axis->rows->len;
    for (GStrv key = axis->keys; *key; key++) {
      if (g_ptr_array_find_with_equal_func(points->keys, *key, g_str_equal, NULL)) {
        entry_error(axis->line, error, "%s is swept twice", *key);
        return NULL;
      }
      g_ptr_array_add(points->keys, *key);
    }
  }
  return g_steal_pointer(&points);
}

GPtrArray *points_values(const Points *points, guint index)
{
  GPtrArray *values = g_ptr_array_new();
  for (guint a = 0, period = points->count; a < points->axes->len; a++) {
    const GPtrArray *rows = ((const Axis *)points->axes->pdata[a])->rows;
    period /= rows->len;
    for (GStrv value = rows->pdata[index / period % rows->len]; *value; value++)
      g_ptr_array_add(values, *value);
  }
  return values;
}

Config *points_config(const Points *points, guint index)
{
  g_autoptr(GPtrArray) values = points_values(points, index);
  Config *config = config_copy(points->base);
  for (guint a = 0, k = 0; a < points->axes->len; a++) {
    const Axis *axis = points->axes->pdata[a];
    for (GStrv key = axis->keys; *key; key++, k++) {
      g_autoptr(Config) trial = config_new("");
      const Entry *swept = config_set(trial, *key, values->pdata[k], axis->line->place, axis->line->directory, NULL);
      const Entry *old = setting_given(config, swept->section, swept->key);
      if (!old || !g_str_equal(old->value, swept->value))
        config_set(config, *key, swept->value, swept->place, swept->directory, NULL);
    }
  }
  return config;
}

static void digest_path(const Entry *entry, GChecksum *checksum)
{
  g_autofree char *path = entry_path(entry);
  g_autoptr(GPtrArray) files = file_list(path, NULL);
  for (guint k = 0; files && k < files->len; k++)
    file_digest(files->pdata[k], checksum, NULL);
}

/* The content of a point's files. Most points share them, and some are gigabytes long. */
static const char *files_digest(const Points *points, const Config *config)
{
  const EsrSettings settings = solver_settings_read(config);
  g_autoptr(GString) names = g_string_new("");
  const Key *key = NULL;
  for (size_t k = 0; (key = key_at(k)) != NULL; k++)
    if ((key->type == KEY_MATRIX || key->type == KEY_PATH || key->shapes_system) &&
        setting_given(config, key->section, key->name) && (key->type != KEY_MATRIX || key_affects(key, &settings)))
      g_string_append_printf(names, "%s %s\n", key->name, setting_text(config, key->section, key->name));
  if (!g_hash_table_contains(points->digests, names->str)) {
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    problem_digest(config, &settings, checksum, NULL); /* a point with a missing file fails by itself */
    for (size_t k = 0; (key = key_at(k)) != NULL; k++)
      if (key->type == KEY_PATH && setting_given(config, key->section, key->name))
        digest_path(setting_given(config, key->section, key->name), checksum);
    g_hash_table_insert(points->digests, g_strdup(names->str), g_strdup(g_checksum_get_string(checksum)));
  }
  return g_hash_table_lookup(points->digests, names->str);
}

char *points_identity(const Points *points, guint index)
{
  g_autoptr(Config) config = points_config(points, index);
  g_autofree char *name = g_path_get_basename(config->path);
  g_autoptr(GString) text = g_string_new("");
  g_string_printf(text, "%s\n%s\n%s\n%s\n", esrsim_model_digest, result_commands[points->kind], name,
                  files_digest(points, config));
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *entry = config->entries->pdata[k];
    if (*entry->key && !g_str_equal(entry->section, "sweep") && !key_find(entry->section, entry->key)->inert)
      g_string_append_printf(text, "%s\n%s\n%s\n", entry->section, entry->key, entry->value);
  }
  g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text->str, -1);
  return g_strndup(digest, 32);
}
