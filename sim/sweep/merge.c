#include "sweep/sweep.h"

#include "base/files.h"
#include "base/text.h"

#include <unistd.h>

/* Rows are flat objects: the swept keys, then the scalar fields under their dotted names. */
static JsonObject *begin_row(const Points *points, guint index, guint keys)
{
  g_autoptr(GPtrArray) values = points_values(points, index);
  JsonObject *row = json_object_new();
  for (guint k = 0; k < keys; k++)
    json_object_set_string_member(row, points->keys->pdata[k], values->pdata[k]);
  return row;
}

static void add_field(const char *path, JsonNode *node, void *row)
{
  if (!g_str_has_prefix(path, "inputs.") && !json_object_has_member(row, path))
    json_object_set_member(row, path, json_node_copy(node));
}

static void add_column(const char *path, JsonNode *node, void *columns)
{
  (void)node;
  if (!g_ptr_array_find_with_equal_func(columns, path, g_str_equal, NULL))
    g_ptr_array_add(columns, g_strdup(path));
}

static bool write_table(const char *directory, const char *name, JsonArray *rows, GError **error)
{
  g_autoptr(GPtrArray) columns = g_ptr_array_new_with_free_func(g_free);
  const guint count = json_array_get_length(rows);
  for (int failed = 0; failed < 2; failed++) /* the columns of failed points come last */
    for (guint r = 0; r < count; r++)
      if (json_object_has_member(json_array_get_object_element(rows, r), "error") == failed)
        json_walk_scalars(json_array_get_object_element(rows, r), add_column, columns);
  g_autoptr(GString) out = g_string_new("");
  for (guint r = 0; r <= count; r++) {
    for (guint c = 0; c < columns->len; c++) {
      g_autofree char *field =
          r == 0
              ? g_strdup(columns->pdata[c])
              : json_scalar_text(json_object_get_member(json_array_get_object_element(rows, r - 1), columns->pdata[c]));
      text_append_csv(out, field);
      g_string_append_c(out, c + 1 < columns->len ? ',' : '\n');
    }
  }
  return file_write_in(directory, name, out->str, error);
}

static void collect(const Points *points, const GPtrArray *paths, JsonObject *sweep)
{
  JsonArray *rows = put_list(sweep, "results"), *summaries = points->seeds ? put_list(sweep, "summary") : NULL;
  g_autoptr(GPtrArray) runs = g_ptr_array_new();
  int64_t failed = 0;
  for (guint index = 0; index < points->count; index++) {
    g_autoptr(JsonObject) result = json_object_read(paths->pdata[index], NULL);
    if (result) {
      JsonObject *row = begin_row(points, index, points->keys->len);
      json_walk_scalars(result, add_field, row);
      json_array_add_object_element(rows, row);
      g_ptr_array_add(runs, row);
      failed += json_object_has_member(result, "error");
      if (json_find(result, "inputs") && !json_find(sweep, "inputs")) {
        json_put(sweep, "inputs", json_node_copy(json_find(result, "inputs")));
        json_put(sweep, "versions", json_node_copy(json_find(result, "versions")));
      }
    }
    if (summaries && (index + 1) % points->seeds == 0 && runs->len > 0) {
      JsonObject *summary = begin_row(points, index, points->keys->len - 1);
      sweep_summarise(runs, summary);
      json_array_add_object_element(summaries, summary);
      g_ptr_array_set_size(runs, 0);
    }
  }
  put_integer(sweep, "finished", json_array_get_length(rows));
  put_integer(sweep, "failed", failed);
}

static bool write_all(const char *directory, JsonObject *sweep, GError **error)
{
  g_autofree char *text = json_object_text(sweep);
  g_autofree char *summary = g_build_filename(directory, "summary.csv", NULL);
  if (!json_object_has_member(sweep, "summary"))
    unlink(summary);
  else if (!write_table(directory, "summary.csv", json_object_get_array_member(sweep, "summary"), error))
    return false;
  return write_table(directory, "results.csv", json_object_get_array_member(sweep, "results"), error) &&
         file_write_in(directory, "sweep.json", text, error);
}

JsonObject *sweep_merge(const Points *points, const GPtrArray *paths, const char *directory, GError **error)
{
  g_autofree char *name = scenario_name(points->base);
  g_autoptr(JsonObject) sweep = result_begin(name, "sweep");
  put_text(sweep, "point_command", points->command);
  put_integer(sweep, "points", points->count);
  JsonArray *keys = put_list(sweep, "keys");
  for (guint k = 0; k < points->keys->len; k++)
    put_text(list_add_object(keys), "name", points->keys->pdata[k]);
  /* Of shards that end together, the one that reads last also writes last. */
  g_autofree char *lock_path = g_build_filename(directory, "points", "lock", NULL);
  const int lock = file_lock(lock_path);
  collect(points, paths, sweep);
  const bool written = write_all(directory, sweep, error);
  if (lock >= 0)
    close(lock);
  return written ? g_steal_pointer(&sweep) : NULL;
}
