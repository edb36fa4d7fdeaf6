#include "sweep/sweep.h"

#include "base/files.h"

#include <unistd.h>

int sweep_lock(const char *directory)
{
  g_autofree char *path = g_build_filename(directory, "points", "lock", NULL);
  return file_lock(path);
}

static void collect(const Points *points, const GPtrArray *paths, Result *result)
{
  SweepResult *sweep = &result->sweep;
  guint first_seed = 0;
  for (guint index = 0; index < points->count; index++) {
    g_autoptr(GPtrArray) values = points_values(points, index);
    const Row *row = table_add_point(&sweep->results, points->keys, values, paths->pdata[index]);
    sweep->failed += row && row->error.message;
    if (row && result->inputs.settings.count == 0) {
      g_autoptr(Result) point = result_read(paths->pdata[index], points->kind, NULL);
      if (point)
        result->inputs = inputs_copy(&point->inputs);
    }
    const bool last_seed = points->seeds > 0 && (index + 1) % points->seeds == 0;
    if (sweep->seeded && last_seed && sweep->results.count > first_seed) {
      g_ptr_array_remove_index(values, values->len - 1);
      table_add_seeds(&sweep->summary, points->keys, values,
                      sweep_summarise(sweep->results.at + first_seed, sweep->results.count - first_seed));
      first_seed = sweep->results.count;
    }
  }
  sweep->finished = sweep->results.count;
}

/* Warnings are of one kind if they have one code and, where a key is unused, name the same key. */
static gpointer kind_of(const Warning *warning)
{
  const char *value = g_str_equal(warning->code, "unused-key") ? strstr(warning->message, " = ") : NULL;
  g_autofree char *key = value ? g_strndup(warning->message, (size_t)(value - warning->message)) : NULL;
  return GUINT_TO_POINTER(g_quark_from_string(key ? key : warning->code));
}

/* One warning for each kind that any point has. */
static void gather_warnings(const Table *table, Warnings *warnings)
{
  g_autoptr(GHashTable) points = g_hash_table_new(NULL, NULL);
  g_autoptr(GPtrArray) first = g_ptr_array_new();
  for (const Row *row = table->at; row && row < table->at + table->count; row++) {
    g_autoptr(GHashTable) counted = g_hash_table_new(NULL, NULL);
    for (guint k = 0; k < row->warnings.count; k++) {
      gpointer kind = kind_of(&row->warnings.at[k]);
      const guint count = GPOINTER_TO_UINT(g_hash_table_lookup(points, kind));
      if (g_hash_table_add(counted, kind) && g_hash_table_insert(points, kind, GUINT_TO_POINTER(count + 1)))
        g_ptr_array_add(first, &row->warnings.at[k]);
    }
  }
  for (guint k = 0; k < first->len; k++) {
    const Warning *warning = first->pdata[k];
    warnings_add(warnings, warning->code, "at %u of %u points; the first: %s",
                 GPOINTER_TO_UINT(g_hash_table_lookup(points, kind_of(warning))), table->count, warning->message);
  }
}

static bool write_table(const char *directory, const char *name, const Table *table, GError **error)
{
  g_autofree char *text = table_csv(table);
  return file_write_in(directory, name, text, error);
}

static bool write_all(const char *directory, Result *result, GError **error)
{
  g_autofree char *summary = g_build_filename(directory, "summary.csv", NULL);
  if (!result->sweep.seeded)
    unlink(summary);
  else if (!write_table(directory, "summary.csv", &result->sweep.summary, error))
    return false;
  return write_table(directory, "results.csv", &result->sweep.results, error) && result_store(result, directory, error);
}

Result *sweep_merge(const Points *points, const GPtrArray *paths, const char *directory, GError **error)
{
  g_autofree char *name = scenario_name(points->base);
  g_autoptr(Result) result = result_new(RESULT_SWEEP, name);
  result->sweep = (SweepResult){
      .point_kind = points->kind, .points = points->count, .seeded = points->seeds > 0 && points->kind == RESULT_RUN};
  for (guint k = 0; k < points->keys->len; k++)
    *LIST_ADD(result->sweep.keys) = g_strdup(points->keys->pdata[k]);
  /* Of shards that end together, the one that reads last also writes last. */
  const int lock = sweep_lock(directory);
  collect(points, paths, result);
  gather_warnings(&result->sweep.results, &result->warnings);
  const bool written = write_all(directory, result, error);
  if (lock >= 0)
    close(lock);
  return written ? g_steal_pointer(&result) : NULL;
}
