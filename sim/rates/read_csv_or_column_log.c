#include "rates/read_csv_or_column_log.h"

#include "rates/split_row_fields.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
  const char *at;
  int64_t line;
} Cursor;

typedef struct {
  char separator; /* a space for fixed columns */
  GPtrArray *names;
  Indices starts; /* of the fixed columns */
  int64_t line;
} Header;

static void header_clear(Header *header)
{
  g_clear_pointer(&header->names, g_ptr_array_unref);
  g_free(header->starts.at);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Header, header_clear)

static const char *next_line(const char *line)
{
  line += strcspn(line, "\n");
  return line + (*line != '\0');
}

static void move_to(Cursor *cursor, const char *place)
{
  for (; cursor->at < place; cursor->at++)
    cursor->line += *cursor->at == '\n';
}

/* Whatever the letter case and the spaces, which Slurm's versions differ in. */
static gboolean is_named(gconstpointer field, gconstpointer name)
{
  for (const char *a = field, *b = name;; a++, b++) {
    a += strspn(a, " ");
    b += strspn(b, " ");
    if (g_ascii_tolower(*a) != g_ascii_tolower(*b))
      return FALSE;
    if (!*a)
      return TRUE;
  }
}

static int index_of(const Header *header, const char *name)
{
  guint index = 0;
  return name && g_ptr_array_find_with_equal_func(header->names, name, is_named, &index) ? (int)index : -1;
}

static bool is_rule(const char *line)
{
  const size_t length = strcspn(line, "\n");
  return strspn(line, "-=+|: ") == length && g_strstr_len(line, (gssize)length, "--");
}

/* A rule of dashes under the names shows the fixed columns, and otherwise the names themselves do. */
static Header header_at(Cursor cursor, char separator)
{
  Header header = {separator, .line = cursor.line};
  if (separator != ' ') {
    header.names = fields_separated(&cursor.at, separator, QUOTES_WITHIN_LINE);
    return header;
  }
  const bool ruled = is_rule(next_line(cursor.at));
  header.starts = fields_word_starts(ruled ? next_line(cursor.at) : cursor.at);
  header.names = fields_at_columns(cursor.at, header.starts);
  if (!header.names)
    header.names = g_ptr_array_new();
  return header;
}

/* The line that has the most of the wanted columns, since a title may have some of those words too. Among equals, one
 * with separators goes before one in fixed columns, and then the first. If none has any, the one with the most fields.
 */
static int64_t merit_of(const Header *header, const LogTable *table, bool ruled)
{
  int64_t found = 0;
  for (guint c = 0; c < table->columns.count; c++)
    found += index_of(header, table->columns.at[c].name) >= 0;
  const bool plain_words = header->separator == ' ' && !ruled;
  if (found == 0)
    return plain_words ? 0 : header->names->len;
  return (((2 * found + !plain_words) * 2 * HEADER_WITHIN_LINES - header->line) << 32) + header->names->len;
}

static Header find_header(Cursor cursor, const LogTable *table, Cursor *rows)
{
  Header best = {0};
  int64_t best_merit = -1;
  for (; *cursor.at && cursor.line <= HEADER_WITHIN_LINES; move_to(&cursor, next_line(cursor.at))) {
    for (const char *separator = ",;\t| "; *separator; separator++) {
      Header header = header_at(cursor, *separator);
      const int64_t merit = merit_of(&header, table, is_rule(next_line(cursor.at)));
      if (merit > best_merit) {
        header_clear(&best);
        best = header;
        best_merit = merit;
        *rows = (Cursor){next_line(cursor.at), cursor.line + 1};
      } else {
        header_clear(&header);
      }
    }
  }
  return best;
}

static bool is_whole_row(const Header *header, const char *line, int time_column)
{
  g_autoptr(GPtrArray) fields = fields_separated(&line, header->separator, QUOTES_WITHIN_LINE);
  return fields->len >= header->names->len && strpbrk(fields->pdata[time_column], "0123456789");
}

/* Programs that do not quote, such as Slurm's, still print their users' quotes. One of those has whole rows after it.
 * NULL if a real quote is never closed. */
static GPtrArray *take_separated(const Header *header, Cursor *cursor, int time_column)
{
  const char *end = cursor->at, *next = next_line(cursor->at);
  bool one_line = true;
  if (memchr(end, '"', (size_t)(next - end))) {
    next += strspn(next, "\n");
    one_line = is_whole_row(header, end, time_column) && (!*next || is_whole_row(header, next, time_column));
  }
  GPtrArray *fields = fields_separated(&end, header->separator, one_line ? QUOTES_WITHIN_LINE : QUOTES_ACROSS_LINES);
  move_to(cursor, end);
  return fields;
}

/* Rows that do not line up with the header are taken word by word. */
static GPtrArray *take_fixed(const Header *header, Cursor *cursor)
{
  GPtrArray *fields = fields_at_columns(cursor->at, header->starts);
  if (!fields) {
    const Indices words = fields_word_starts(cursor->at);
    fields = fields_at_columns(cursor->at, words);
    g_free(words.at);
  }
  move_to(cursor, next_line(cursor->at));
  return fields;
}

/* Free text may hold the separator, and then the columns after it count from the end of the row. */
static const char *cell_of(const Header *header, const GPtrArray *fields, int index, int free_text)
{
  guint width = fields->len;
  const guint columns = header->names->len;
  while (width > columns && !*(const char *)fields->pdata[width - 1] &&
         *(const char *)header->names->pdata[columns - 1])
    width--;
  if (free_text >= 0 && index > free_text && width > columns)
    index += (int)(width - columns);
  return index >= 0 && (guint)index < fields->len ? fields->pdata[index] : "";
}

static bool is_blank(const GPtrArray *fields)
{
  for (guint k = 0; k < fields->len; k++)
    if (*(const char *)fields->pdata[k])
      return false;
  return true;
}

static bool read_rows(LogTable *table, const Header *header, const int *index, Cursor cursor, GError **error)
{
  const int free_text = index_of(header, "Reason");
  while (*cursor.at) {
    const int64_t line = cursor.line;
    const bool rule = is_rule(cursor.at);
    g_autoptr(GPtrArray) fields =
        header->separator == ' ' ? take_fixed(header, &cursor) : take_separated(header, &cursor, index[0]);
    if (!fields)
      return BAD_INPUT(error, "%s:%" PRId64 ": a quote in this row is never closed", table->path, line);
    /* Listings that were joined repeat their header. */
    if (rule || is_blank(fields) || is_named(cell_of(header, fields, index[0], free_text), table->columns.at[0].name))
      continue;
    GStrv cells = g_new0(char *, table->columns.count + 1);
    for (guint c = 0; c < table->columns.count; c++)
      cells[c] = g_strdup(cell_of(header, fields, index[c], free_text));
    *LIST_ADD(table->rows) = (LogRow){line, cells};
  }
  return true;
}

bool text_log_read(LogTable *table, const char *text, const char *missing_header, GError **error)
{
  Cursor rows = {text, 1};
  g_auto(Header) header = find_header((Cursor){missing_header ? missing_header : text, 1}, table, &rows);
  g_assert(header.names); /* the text has a line */
  g_autofree int *index = g_new0(int, table->columns.count);
  for (guint c = 0; c < table->columns.count; c++) {
    index[c] = index_of(&header, table->columns.at[c].name);
    table->columns.at[c].found = index[c] >= 0;
  }
  table->decimal_comma = header.separator != ',';
  g_autofree char *place = g_strdup_printf("%s:%" PRId64, table->path, header.line);
  return log_table_check_columns(table, place, header.names, error) &&
         read_rows(table, &header, index, missing_header ? (Cursor){text, 1} : rows, error);
}
