#include "result/sweep_table.h"

#include "base/text.h"

#include <math.h>

static void error_fields(const Codec *c, PointError *error)
{
  if (codec_present(c, "error", &(bool){error->message != NULL})) {
    codec_text(c, "error", &error->message);
    codec_integer(c, "exit_status", &error->exit_status);
  }
}

char *point_error_json(PointError error)
{
  g_autoptr(JsonObject) object = json_object_new();
  json_put(object, "status", json_text_node("error"));
  error_fields(&(Codec){CODEC_WRITE, object, NULL}, &error);
  return json_object_text(object);
}

static void seeds_fields(const Codec *c, SeedSummary *seeds)
{
  codec_integer(c, "runs", &seeds->runs);
  codec_integer(c, "survived", &seeds->survived);
  codec_real(c, "survival_rate", &seeds->survival_rate);
  codec_real(c, "survival_low", &seeds->survival_low);
  codec_real(c, "survival_high", &seeds->survival_high);
  codec_real(c, "mean_time", &seeds->mean_time);
  codec_real(c, "mean_time_low", &seeds->mean_time_low);
  codec_real(c, "mean_time_high", &seeds->mean_time_high);
  codec_real(c, "expected_failures", &seeds->expected_failures);
}

static Row row_from_cells(JsonObject *cells)
{
  const Codec c = {CODEC_READ, cells, NULL};
  Row row = {.cells = json_object_ref(cells)};
  error_fields(&c, &row.error);
  if (!row.error.message && codec_present(&c, "status", &row.is_run))
    row.status = codec_choice(&c, "status", status_names, 0);
  codec_real(&c, "time.total", &row.total_time);
  seeds_fields(&c, &row.seeds);
  return row;
}

static JsonObject *begin_cells(const GPtrArray *keys, const GPtrArray *values)
{
  JsonObject *cells = json_object_new();
  for (guint k = 0; k < values->len; k++)
    json_object_set_member(cells, keys->pdata[k], json_text_node(values->pdata[k]));
  return cells;
}

static void add_cell(const char *path, JsonNode *node, void *cells)
{
  if (!g_str_has_prefix(path, "inputs.") && !json_object_has_member(cells, path))
    json_object_set_member(cells, path, json_node_copy(node));
}

const Row *table_add_point(Table *table, const GPtrArray *keys, const GPtrArray *values, const char *path)
{
  g_autoptr(JsonObject) point = json_object_read(path, NULL);
  if (!point)
    return NULL;
  g_autoptr(JsonObject) cells = begin_cells(keys, values);
  json_walk_scalars(point, add_cell, cells);
  Row *row = LIST_ADD(*table);
  *row = row_from_cells(cells);
  codec_warnings(&(Codec){CODEC_READ, point, NULL}, &row->warnings);
  g_autoptr(GString) text = g_string_new("");
  for (guint k = 0; k < row->warnings.count; k++)
    g_string_append_printf(text, "%s%s: %s", k > 0 ? " | " : "", row->warnings.at[k].code, row->warnings.at[k].message);
  if (!row->error.message)
    json_object_set_member(cells, "warnings", json_text_node(text->str));
  return row;
}

void table_add_seeds(Table *table, const GPtrArray *keys, const GPtrArray *values, SeedSummary seeds)
{
  g_autoptr(JsonObject) cells = begin_cells(keys, values);
  seeds_fields(&(Codec){CODEC_WRITE, cells, NULL}, &seeds);
  *LIST_ADD(*table) = row_from_cells(cells);
}

static void copy_cell(const char *path, JsonNode *node, void *cells)
{
  json_object_set_member(cells, path, json_node_copy(node));
}

static void row_fields(const Codec *c, Row *row)
{
  if (c->mode == CODEC_WRITE) {
    json_walk_scalars(row->cells, copy_cell, c->object);
  } else if (c->mode == CODEC_FREE) {
    g_clear_pointer(&row->cells, json_object_unref);
    error_fields(c, &row->error);
    warnings_clear(&row->warnings);
  } else if (c->object) {
    *row = row_from_cells(c->object);
  }
}

void table_fields(const Codec *codec, const char *path, Table *table)
{
  CODEC_LIST(codec, path, *table, row_fields);
}

static void add_column(const char *path, JsonNode *node, void *columns)
{
  (void)node;
  if (!g_ptr_array_find_with_equal_func(columns, path, g_str_equal, NULL))
    g_ptr_array_add(columns, g_strdup(path));
}

GPtrArray *table_columns(const Table *table)
{
  GPtrArray *columns = g_ptr_array_new_with_free_func(g_free);
  for (int failed = 0; failed < 2; failed++)
    for (guint r = 0; r < table->count; r++)
      if ((table->at[r].error.message != NULL) == failed)
        json_walk_scalars(table->at[r].cells, add_column, columns);
  return columns;
}

char *row_cell(const Row *row, const char *column, bool brief)
{
  JsonNode *node = json_find(row->cells, column);
  const double number = json_holds(node, G_TYPE_DOUBLE) ? json_node_get_double(node) : 0;
  return brief && isfinite(number) && number != floor(number) ? g_strdup_printf("%.5g", number)
                                                              : json_scalar_text(node);
}

double row_number(const Row *row, const char *column)
{
  JsonNode *node = json_find(row->cells, column);
  const bool is_number =
      json_holds(node, G_TYPE_DOUBLE) || json_holds(node, G_TYPE_INT64) || json_holds(node, G_TYPE_BOOLEAN);
  return is_number ? json_node_get_double(node) : NAN;
}

char *table_csv(const Table *table)
{
  g_autoptr(GPtrArray) columns = table_columns(table);
  GString *out = g_string_new("");
  for (guint r = 0; r <= table->count; r++) {
    for (guint c = 0; c < columns->len; c++) {
      g_autofree char *cell =
          r == 0 ? g_strdup(columns->pdata[c]) : row_cell(&table->at[r - 1], columns->pdata[c], false);
      text_append_csv(out, cell);
      g_string_append_c(out, c + 1 < columns->len ? ',' : '\n');
    }
  }
  return g_string_free(out, FALSE);
}
