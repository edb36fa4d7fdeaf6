#include "rates/split_row_fields.h"

#include <stdbool.h>
#include <string.h>

/* The quote that closes the one at `open`, or NULL. Two in a row stand for one. */
static const char *closing_quote(const char *open, char separator, Quoting quoting)
{
  const char *c = open + 1;
  while (*c && (*c != '\n' || quoting == QUOTES_ACROSS_LINES) && (c[0] != '"' || c[1] == '"'))
    c += 1 + (*c == '"');
  if (*c != '"')
    return NULL;
  const char after = c[1 + strspn(c + 1, " ")];
  return quoting == QUOTES_ACROSS_LINES || after == separator || after == '\n' || !after ? c : NULL;
}

static size_t unquoted_length(const char *field, char separator)
{
  const char *c = field;
  for (; *c && *c != separator && *c != '\n'; c++) {
    const size_t inside = *c == '[' && c > field ? strspn(c + 1, "0123456789,-") : 0;
    c += inside > 0 && c[inside + 1] == ']' ? inside : 0;
  }
  return (size_t)(c - field);
}

GPtrArray *fields_separated(const char **text, char separator, Quoting quoting)
{
  g_autoptr(GPtrArray) fields = g_ptr_array_new_with_free_func(g_free);
  const char *at = *text;
  for (char end = separator; end == separator; at += end != '\0') {
    at += strspn(at, " ");
    const char *close = *at == '"' ? closing_quote(at, separator, quoting) : NULL;
    if (*at == '"' && !close && quoting == QUOTES_ACROSS_LINES)
      return NULL;
    GString *field = g_string_new("");
    for (at += close != NULL; close && at < close; at += 1 + (*at == '"'))
      g_string_append_c(field, *at);
    at += close != NULL;
    const size_t length = unquoted_length(at, separator);
    g_ptr_array_add(fields, g_strstrip(g_string_free(g_string_append_len(field, at, (gssize)length), FALSE)));
    end = *(at += length);
  }
  *text = at;
  return g_steal_pointer(&fields);
}

Indices fields_word_starts(const char *line)
{
  Indices starts = {0};
  int32_t place = 0;
  for (const char *c = line; *c && *c != '\n'; c = g_utf8_next_char(c), place++)
    if (!g_ascii_isspace(*c) && (c == line || g_ascii_isspace(c[-1])))
      *LIST_ADD(starts) = place;
  return starts;
}

/* printf() pads by bytes, and other programs by characters. */
static GPtrArray *cut(const char *line, Indices starts, bool by_bytes)
{
  g_autoptr(GPtrArray) fields = g_ptr_array_new_with_free_func(g_free);
  const char *end = line + strcspn(line, "\n"), *at = line;
  int32_t place = 0;
  for (guint k = 1; k <= starts.count; k++) {
    const char *first = at;
    for (; at < end && (k == starts.count || place < starts.at[k]); place++)
      at = by_bytes ? at + 1 : g_utf8_next_char(at);
    if (at < end && !g_ascii_isspace(at[-1]))
      return NULL;
    g_ptr_array_add(fields, g_strstrip(g_strndup(first, (size_t)(at - first))));
  }
  return g_steal_pointer(&fields);
}

GPtrArray *fields_at_columns(const char *line, Indices starts)
{
  GPtrArray *fields = cut(line, starts, false);
  return fields ? fields : cut(line, starts, true);
}
