#include "base/text.h"

#include "base/files.h"
#include "base/limits.h"

#include <string.h>

const char *text_utf16_kind(const char *bytes, size_t size)
{
  const guchar *b = (const guchar *)bytes;
  if (size >= 2 && ((b[0] == 0xFF && b[1] == 0xFE) || (size >= 4 && b[0] && !b[1] && b[2] && !b[3])))
    return "UTF-16LE";
  if (size >= 2 && ((b[0] == 0xFE && b[1] == 0xFF) || (size >= 4 && !b[0] && b[1] && !b[2] && b[3])))
    return "UTF-16BE";
  return NULL;
}

char *text_decode(const char *name, const char *bytes, size_t size, GError **error)
{
  const char *encoding = text_utf16_kind(bytes, size);
  if (!encoding)
    encoding = g_utf8_validate_len(bytes, size, NULL) ? "UTF-8" : "WINDOWS-1252";
  gsize length = 0;
  g_autofree char *converted = g_convert(bytes, (gssize)size, "UTF-8", encoding, NULL, &length, NULL);
  if (!converted || strlen(converted) != length) {
    error_set(error, EXIT_BAD_INPUT, "%s: this is not a text file in UTF-8 or UTF-16", name);
    return NULL;
  }
  GString *text = g_string_sized_new(length);
  for (const char *c = converted; *c; c = g_utf8_next_char(c)) {
    const gunichar letter = g_utf8_get_char(c);
    if (letter == 0xA0 || letter == 0x202F) /* no-break spaces */
      g_string_append_c(text, ' ');
    else if (letter != 0xFEFF && !(letter == '\r' && c[1] == '\n'))
      g_string_append_unichar(text, letter == '\r' ? '\n' : letter);
  }
  return g_string_free(text, FALSE);
}

char *text_read(const char *path, GError **error)
{
  g_autoptr(GBytes) bytes = file_read(path, MAX_TEXT_BYTES, error);
  if (!bytes)
    return NULL;
  const size_t size = g_bytes_get_size(bytes);
  return text_decode(path, size > 0 ? g_bytes_get_data(bytes, NULL) : "", size, error);
}

GStrv text_split(const char *text, const char *separator)
{
  GStrv parts = g_strsplit(text, separator, -1);
  for (GStrv part = parts; *part; part++)
    g_strstrip(*part);
  return parts;
}

GStrv text_match(const GRegex *regex, const char *text)
{
  g_autoptr(GMatchInfo) info = NULL;
  if (!g_regex_match(regex, text, 0, &info))
    return NULL;
  g_autoptr(GStrvBuilder) groups = g_strv_builder_new();
  for (int k = 0; k <= g_regex_get_capture_count(regex); k++) {
    g_autofree char *group = g_match_info_fetch(info, k);
    g_strv_builder_add(groups, group ? group : "");
  }
  return g_strv_builder_end(groups);
}

int text_tally(GHashTable *counts, const char *text, int more)
{
  const int count = GPOINTER_TO_INT(g_hash_table_lookup(counts, text)) + more;
  g_hash_table_insert(counts, g_strdup(text), GINT_TO_POINTER(count)); // NOLINT(performance-no-int-to-ptr)
  return count;
}

GHashTable *text_tally_new(void)
{
  return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

bool text_to_integer(const char *text, int64_t *value)
{
  return g_ascii_string_to_signed(text, 10, INT64_MIN, INT64_MAX, value, NULL);
}

bool text_to_range(const char *text, int64_t *first, int64_t *last)
{
  g_auto(GStrv) ends = text_split(text, "-");
  const guint count = g_strv_length(ends);
  return (count == 1 || count == 2) && text_to_integer(ends[0], first) && text_to_integer(ends[count - 1], last) &&
         *first <= *last;
}

char *text_from_ranges(const int32_t *numbers, size_t count)
{
  GString *text = g_string_new("");
  for (size_t first = 0, last = 0; first < count; first = ++last) {
    while (last + 1 < count && numbers[last + 1] == numbers[last] + 1)
      last++;
    g_string_append_printf(text, "%s%d", first > 0 ? "," : "", numbers[first]);
    if (last > first)
      g_string_append_printf(text, "-%d", numbers[last]);
  }
  return g_string_free(text, FALSE);
}

char *text_from_real(double value)
{
  for (int digits = 15;; digits++) {
    char *text = g_strdup_printf("%.*g", digits, value);
    if (digits == 17 || g_ascii_strtod(text, NULL) == value)
      return text;
    g_free(text);
  }
}

static size_t edit_distance(const char *a, const char *b)
{
  const size_t length = strlen(b);
  g_autofree size_t *row = g_new0(size_t, length + 1);
  for (size_t j = 0; j <= length; j++)
    row[j] = j;
  for (; *a; a++) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j <= length; j++) {
      const size_t replaced = diagonal + (*a != b[j - 1]), moved = MIN(row[j], row[j - 1]) + 1;
      diagonal = row[j];
      row[j] = MIN(replaced, moved);
    }
  }
  return row[length];
}

const char *text_nearest(const char *word, const GPtrArray *candidates)
{
  const char *nearest = NULL;
  size_t least = strlen(word) / 2 + 2;
  for (guint k = 0; k < candidates->len; k++) {
    const size_t distance = edit_distance(word, candidates->pdata[k]);
    if (distance < least) {
      least = distance;
      nearest = candidates->pdata[k];
    }
  }
  return nearest;
}

void text_append_csv(GString *out, const char *field)
{
  char *end = NULL;
  g_ascii_strtod(field, &end);
  const bool formula = *end != '\0' && strchr("=+-@\t\r", field[0]);
  const bool quoted = strpbrk(field, ",\"\n\r") != NULL;
  g_string_append(out, quoted ? "\"" : "");
  g_string_append(out, formula ? "'" : "");
  for (const char *c = field; *c; c++) {
    if (*c == '"')
      g_string_append_c(out, '"');
    g_string_append_c(out, *c);
  }
  g_string_append(out, quoted ? "\"" : "");
}
