#include "rates/log_table.h"

#include "base/text.h"
#include "matrix/source.h"
#include "result/json.h"

#include <inttypes.h>
#include <string.h>

/* A title or comments may stand above the header. */
enum { HEADER_WITHIN = 50, MOST_LOG_BYTES = 1 << 30, NAMES_LISTED = 400 };

void log_table_free(LogTable *table)
{
  for (guint k = 0; k < table->rows.count; k++)
    g_strfreev(table->rows.at[k].cells);
  g_free(table->rows.at);
  g_free(table->path);
  g_free(table);
}

char *log_table_place(const LogTable *table, const LogRow *row)
{
  return g_strdup_printf("%s%s%" PRId64, table->path, table->by_record ? ", record " : ":", row->place);
}

static char *read_text(const char *path, GError **error)
{
  g_autoptr(Source) source = source_open(path, error);
  if (!source)
    return NULL;
  if (source_is_archive(source)) {
    error_set(error, EXIT_BAD_INPUT, "%s: this is an archive or a workbook; give one table, as CSV or JSON", path);
    return NULL;
  }
  g_autoptr(GString) bytes = g_string_new("");
  for (const char *line = NULL; bytes->len < MOST_LOG_BYTES && (line = source_line(source)) != NULL;)
    g_string_append_c(g_string_append(bytes, line), '\n');
  if (bytes->len >= MOST_LOG_BYTES) {
    error_set(error, EXIT_BAD_INPUT, "%s: a log may have up to 1 GiB", path);
    return NULL;
  }
  return source_finish(source, error) ? text_decode(path, bytes->str, bytes->len, error) : NULL;
}

static bool refuse_column(const char *place, const char *column, const GPtrArray *names, GError **error)
{
  g_autoptr(GString) list = g_string_new("");
  for (guint k = 0; k < names->len && list->len < NAMES_LISTED; k++)
    g_string_append_printf(list, "%s'%.60s'", k > 0 ? ", " : "", (const char *)names->pdata[k]);
  return BAD_INPUT(error, "%s: there is no column '%s'; this log has %s", place, column,
                   list->len ? list->str : "none");
}

typedef struct {
  const char *at;
  int64_t line;
  char separator;
  bool unclosed; /* a quote ran to the end of the file */
} Cursor;

static void take_quoted(Cursor *cursor, GString *field)
{
  for (cursor->at++; *cursor->at && (cursor->at[0] != '"' || cursor->at[1] == '"'); cursor->at++) {
    cursor->at += *cursor->at == '"';
    cursor->line += *cursor->at == '\n';
    g_string_append_c(field, *cursor->at);
  }
  cursor->unclosed = !*cursor->at;
  cursor->at += !cursor->unclosed;
}

static GPtrArray *take_record(Cursor *cursor)
{
  GPtrArray *fields = g_ptr_array_new_with_free_func(g_free);
  for (char end = cursor->separator; end == cursor->separator; cursor->at += end != '\0') {
    GString *field = g_string_new("");
    cursor->at += strspn(cursor->at, " ");
    if (*cursor->at == '"')
      take_quoted(cursor, field);
    const size_t length = strcspn(cursor->at, (char[]){cursor->separator, '\n', '\0'});
    g_string_append_len(field, cursor->at, (gssize)length);
    g_ptr_array_add(fields, g_strstrip(g_string_free(field, FALSE)));
    end = *(cursor->at += length);
  }
  cursor->line++;
  return fields;
}

static gboolean is_named(gconstpointer field, gconstpointer name)
{
  return g_ascii_strcasecmp(field, name) == 0;
}

/* The first line that has the column, under the separator that gives it the most fields. Failing that, the widest. */
static Cursor find_header(const char *text, const char *column)
{
  Cursor best = {text, 1, ',', false};
  guint widest = 0;
  bool found = false;
  for (int64_t line = 1; text && !found && line <= HEADER_WITHIN; line++) {
    for (const char *separator = ",;\t|"; *separator; separator++) {
      const Cursor start = {text, line, *separator, false};
      g_autoptr(GPtrArray) fields = take_record(&(Cursor){text, line, *separator, false});
      const bool has_it = g_ptr_array_find_with_equal_func(fields, column, is_named, NULL);
      if (has_it > found || (has_it == found && fields->len > widest)) {
        best = start;
        widest = fields->len;
        found = has_it;
      }
    }
    text = strchr(text, '\n') ? strchr(text, '\n') + 1 : NULL;
  }
  return best;
}

static bool is_blank(const GPtrArray *fields)
{
  for (guint k = 0; k < fields->len; k++)
    if (*(const char *)fields->pdata[k])
      return false;
  return true;
}

static bool read_csv(LogTable *table, const char *text, const char *const *columns, guint count, GError **error)
{
  Cursor cursor = find_header(text, columns[0]);
  g_autofree char *place = g_strdup_printf("%s:%" PRId64, table->path, cursor.line);
  g_autoptr(GPtrArray) header = take_record(&cursor);
  g_autofree guint *index = g_new0(guint, count);
  table->decimal_comma = cursor.separator != ',';
  for (guint c = 0; c < count; c++)
    if (!g_ptr_array_find_with_equal_func(header, columns[c], is_named, &index[c]))
      return refuse_column(place, columns[c], header, error);
  while (*cursor.at) {
    const int64_t line = cursor.line;
    g_autoptr(GPtrArray) fields = take_record(&cursor);
    if (cursor.unclosed)
      return BAD_INPUT(error, "%s:%" PRId64 ": a quote in this row is never closed", table->path, line);
    if (is_blank(fields))
      continue;
    GStrv cells = g_new0(char *, count + 1);
    for (guint c = 0; c < count; c++)
      cells[c] = g_strdup(index[c] < fields->len ? fields->pdata[index[c]] : "");
    *LIST_ADD(table->rows) = (LogRow){line, cells};
  }
  return true;
}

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

static bool take_records(LogTable *table, JsonArray *records, const GArray *places, const char *const *columns,
                         guint count, GError **error)
{
  g_autofree bool *seen = g_new0(bool, count);
  for (guint r = 0; r < json_array_get_length(records); r++) {
    GStrv cells = g_new0(char *, count + 1);
    for (guint c = 0; c < count; c++) {
      JsonNode *cell = json_find(record_at(records, r), columns[c]);
      seen[c] |= cell != NULL;
      cells[c] = g_strstrip(json_scalar_text(cell));
    }
    *LIST_ADD(table->rows) = (LogRow){table->by_record ? r + 1 : g_array_index(places, int64_t, r), cells};
  }
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  if (record_at(records, 0))
    json_walk_scalars(record_at(records, 0), add_name, names);
  for (guint c = 0; c < count; c++)
    if (!seen[c])
      return refuse_column(table->path, columns[c], names, error);
  return true;
}

static bool read_json(LogTable *table, const char *text, const char *const *columns, guint count, GError **error)
{
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(int64_t));
  g_autoptr(JsonArray) lines = parse_lines(text, places);
  if (lines)
    return take_records(table, lines, places, columns, count, error);
  table->by_record = true;
  g_autoptr(GError) cause = NULL;
  g_autoptr(JsonNode) root = json_from_string(text, &cause);
  if (cause)
    return BAD_INPUT(error, "%s%s", table->path, cause->message + strcspn(cause->message, ":"));
  JsonArray *records = root ? find_records(root) : NULL;
  return records ? take_records(table, records, places, columns, count, error)
                 : BAD_INPUT(error, "%s: this JSON holds no list of failures", table->path);
}

LogTable *log_table_read(const char *path, const char *const *columns, GError **error)
{
  g_autofree char *text = read_text(path, error);
  if (!text)
    return NULL;
  g_autoptr(LogTable) table = g_new0(LogTable, 1);
  table->path = g_strdup(path);
  guint count = 0;
  while (columns[count])
    count++;
  const char first = text[strspn(text, " \t\n")];
  if (!first)
    error_set(error, EXIT_BAD_INPUT, "%s: this file is empty", path);
  const bool read = first && (strchr("[{", first) ? read_json : read_csv)(table, text, columns, count, error);
  return read ? g_steal_pointer(&table) : NULL;
}
