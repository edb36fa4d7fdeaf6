#include "rates/read_json_log.h"

#include "result/json_dotted_paths.h"

#include <string.h>

/* The list itself, or the longest one in an object. */
static JsonArray *find_records(JsonNode *root)
{
  if (JSON_NODE_HOLDS_ARRAY(root))
    return json_node_get_array(root);
  JsonArray *longest = NULL;
  g_autoptr(GList) members = JSON_NODE_HOLDS_OBJECT(root) ? json_object_get_values(json_node_get_object(root)) : NULL;
  for (const GList *member = members; member; member = member->next) {
    JsonArray *list = JSON_NODE_HOLDS_ARRAY((JsonNode *)member->data) ? json_node_get_array(member->data) : NULL;
    if (list && (!longest || json_array_get_length(list) > json_array_get_length(longest)))
      longest = list;
  }
  return longest;
}

/* NULL unless the first line is a whole object, and others follow. A later line that is none becomes an empty row. */
static JsonArray *parse_lines(const char *text, GArray *places)
{
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  g_autoptr(JsonArray) records = json_array_new();
  for (int64_t k = 0; lines[k]; k++) {
    if (!*g_strstrip(lines[k]))
      continue;
    JsonNode *node = lines[k][0] == '{' ? json_from_string(lines[k], NULL) : NULL;
    if (!node && places->len == 0)
      return NULL;
    json_array_add_element(records, node ? node : json_node_new(JSON_NODE_NULL));
    g_array_append_val(places, (int64_t){k + 1});
  }
  return places->len > 1 ? g_steal_pointer(&records) : NULL;
}

static void add_name(const char *path, JsonNode *node, void *names)
{
  (void)node;
  g_ptr_array_add(names, g_strdup(path));
}

static JsonObject *record_at(JsonArray *records, guint index)
{
  JsonNode *node = index < json_array_get_length(records) ? json_array_get_element(records, index) : NULL;
  return node && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
}

static bool take_records(LogTable *table, JsonArray *records, const GArray *places, GError **error)
{
  const guint count = table->columns.count;
  for (guint r = 0; r < json_array_get_length(records); r++) {
    GStrv cells = g_new0(char *, count + 1);
    for (guint c = 0; c < count; c++) {
      const char *name = table->columns.at[c].name;
      JsonNode *cell = name ? json_find(record_at(records, r), name) : NULL;
      table->columns.at[c].found |= cell != NULL;
      cells[c] = g_strstrip(json_scalar_text(cell));
    }
    *LIST_ADD(table->rows) = (LogRow){table->by_record ? r + 1 : g_array_index(places, int64_t, r), cells};
  }
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  if (record_at(records, 0))
    json_walk_scalars(record_at(records, 0), add_name, names);
  return log_table_check_columns(table, table->path, names, error);
}

bool json_log_read(LogTable *table, const char *text, GError **error)
{
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(int64_t));
  g_autoptr(JsonArray) lines = parse_lines(text, places);
  if (lines)
    return take_records(table, lines, places, error);
  table->by_record = true;
  g_autoptr(GError) cause = NULL;
  g_autoptr(JsonNode) root = json_from_string(text, &cause);
  if (cause)
    return BAD_INPUT(error, "%s%s", table->path, cause->message + strcspn(cause->message, ":"));
  JsonArray *records = root ? find_records(root) : NULL;
  return records ? take_records(table, records, places, error)
                 : BAD_INPUT(error, "%s: this JSON holds no list of failures", table->path);
}
