/* Harwell-Boeing and Rutherford-Boeing: compressed columns in fixed Fortran fields. */
#include "matrix/formats.h"

#include "base/array.h"
#include "base/text.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { WIDEST_FIELD = 100 };

/* A format like (1P,4D20.12), and the line that is being read with it. */
typedef struct {
  Source *source;
  int per_line, width, decimals, scale;
  size_t indent; /* of the whole file */
  const char *rest;
  int taken;
  bool spaced;
} Fields;

static char *next_line(Source *source)
{
  char *line = source_line(source);
  while (line && line[strspn(line, " \t\x1a")] == '\0')
    line = source_line(source);
  return line;
}

static int matched_number(const GMatchInfo *match, int group, int absent)
{
  g_autofree char *text = g_match_info_fetch(match, group);
  return text && *text ? (int)g_ascii_strtoll(text, NULL, 10) : absent;
}

static int parse_formats(Source *source, const char *line, Fields *fields, int most)
{
  g_autoptr(GRegex) regex =
      g_regex_new("\\(\\s*(?:([-+]?\\d{1,2})P\\s*,?\\s*)?(\\d{0,4})\\(?[IEDFG]S?(\\d{1,2})(?:\\.(\\d{1,2}))?"
                  "(?:E\\d)?\\s*\\)",
                  G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  int count = 0;
  for (g_regex_match(regex, line, 0, &match); count < most && g_match_info_matches(match);
       g_match_info_next(match, NULL))
    fields[count++] = (Fields){.source = source,
                               .per_line = MAX(matched_number(match, 2, 1), 1),
                               .width = MAX(matched_number(match, 3, 1), 1),
                               .decimals = matched_number(match, 4, 0),
                               .scale = matched_number(match, 1, 0)};
  return count;
}

/* Fields may touch, so columns decide. But a line that was typed anew has lost its columns: it shows by
 * having all the words that it should, or a tab. */
static bool is_spaced(const Fields *fields, const char *line, int64_t left)
{
  int words = 0;
  for (const char *c = line; *c; c++)
    words += !g_ascii_isspace(*c) && (c == line || g_ascii_isspace(c[-1]));
  return words == MIN(left, fields->per_line) || strchr(line, '\t');
}

/* `left` counts the fields still to come, this one included. */
static bool next_field(Fields *fields, int64_t left, char *word, GError **error)
{
  if (!fields->rest || fields->taken == fields->per_line) {
    fields->rest = next_line(fields->source);
    fields->taken = 0;
    if (!fields->rest)
      return BAD_SOURCE(fields->source, error, "the file ends with fewer entries than declared");
    fields->rest += MIN(fields->indent, strspn(fields->rest, " \t"));
    fields->spaced = is_spaced(fields, fields->rest, left);
  }
  if (fields->spaced)
    fields->rest += strspn(fields->rest, " \t");
  const size_t length = fields->spaced ? strcspn(fields->rest, " \t") : strnlen(fields->rest, (size_t)fields->width);
  size_t kept = 0;
  for (size_t k = 0; k < length && kept + 1 < WIDEST_FIELD; k++)
    if (fields->rest[k] != ' ')
      word[kept++] = fields->rest[k];
  word[kept] = '\0';
  fields->rest += length;
  fields->taken++;
  return kept > 0 || BAD_SOURCE(fields->source, error, "this line has fewer entries than declared");
}

static bool read_integers(Fields *fields, int64_t count, int64_t most, const char *what, GArray *into, GError **error)
{
  char word[WIDEST_FIELD];
  for (int64_t k = 0, value = 0; k < count; k++) {
    if (!next_field(fields, count - k, word, error))
      return false;
    if (!text_to_integer(word, &value) || value < 1 || value > most)
      return BAD_SOURCE(fields->source, error, "the %s '%s' is out of range: it must be one of 1-%" PRId64, what, word,
                        most);
    g_array_append_val(into, (int32_t){(int32_t)value});
  }
  return true;
}

static bool read_real(Fields *fields, int64_t left, double *value, GError **error)
{
  char word[WIDEST_FIELD];
  if (!next_field(fields, left, word, error))
    return false;
  if (!parse_real(word, value))
    return BAD_SOURCE(fields->source, error, "'%s' is not a number", word);
  /* Fortran's rules for fields without a decimal point, and without an exponent. */
  if (!strchr(word, '.'))
    *value /= pow(10, fields->decimals);
  if (!strpbrk(word + 1, "eEdDqQ+-"))
    *value /= pow(10, fields->scale);
  return true;
}

static int parse_integers(const char *line, int64_t *values, int most)
{
  int count = 0;
  for (char *end = NULL; line && count < most; line = end) {
    const int64_t value = g_ascii_strtoll(line, &end, 10);
    if (end == line)
      break;
    values[count++] = value;
  }
  return count;
}

static bool read_header(Reading *reading, Fields *fields, int64_t *entries, bool *has_rhs, GError **error)
{
  Source *source = reading->source;
  int64_t cards[5] = {0}, size[3] = {0};
  char *line = next_line(source);
  if (line && parse_integers(line, cards, 5) < 4) /* blank lines came before the title */
    line = next_line(source);
  line = parse_integers(line, cards, 5) >= 4 ? next_line(source) : NULL;
  const size_t indent = line ? strspn(line, " \t") : 0;
  g_autofree char *type = g_ascii_strdown(line ? g_strchug(line) : "", -1);
  if (!g_regex_match_simple("^[rcipq][suhzr][ae]", type, G_REGEX_RAW, 0) || parse_integers(type + 3, size, 3) < 3)
    return BAD_SOURCE(source, error,
                      "this is not a Matrix Market (no %%%%MatrixMarket banner), Harwell-Boeing, "
                      "Rutherford-Boeing or PETSc binary file");
  if (type[0] == 'c')
    return BAD_SOURCE(source, error, "the matrix is complex, and only real ones can be solved");
  if (type[2] == 'e')
    return BAD_SOURCE(source, error, "the matrix is given as finite elements; it must be assembled");
  reading->triplets.pattern = type[0] == 'p' || type[0] == 'q';
  reading->triplets.mirror = (type[1] == 's' || type[1] == 'h') - (type[1] == 'z');
  *entries = size[2];
  if (!reading_declare(reading, size[0], size[1], size[2], 1, error))
    return false;
  line = next_line(source);
  if (!line || parse_formats(source, line, fields, 3) < (reading->triplets.pattern ? 2 : 3))
    return BAD_SOURCE(source, error, "expected Fortran formats here, like (16I5) (16I5) (4E20.12)");
  fields[0].indent = fields[1].indent = fields[2].indent = indent;
  *has_rhs = cards[4] > 0;
  if (*has_rhs)
    next_line(source);
  return true;
}

bool read_harwell_boeing(Reading *reading, GError **error)
{
  Fields fields[3] = {0};
  int64_t entries = 0;
  bool has_rhs = false;
  g_autoptr(GArray) starts = g_array_new(FALSE, FALSE, sizeof(int32_t));
  g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(int32_t));
  if (!read_header(reading, fields, &entries, &has_rhs, error) ||
      !read_integers(&fields[0], reading->triplets.columns + 1, entries + 1, "column pointer", starts, error))
    return false;
  const int32_t *start = ELEMENTS(starts, int32_t), columns = reading->triplets.columns;
  for (int32_t j = 0; j < columns; j++)
    if (start[0] != 1 || start[j] > start[j + 1] || start[columns] != entries + 1)
      return BAD_SOURCE(reading->source, error, "the column pointers must rise from 1 to the declared entries + 1");
  if (!read_integers(&fields[1], entries, reading->triplets.rows, "row index", rows, error))
    return false;
  for (int32_t j = 0; j < columns; j++) {
    for (int32_t k = start[j] - 1; k < start[j + 1] - 1; k++) {
      double value = 1;
      if ((!reading->triplets.pattern && !read_real(&fields[2], entries - k, &value, error)) ||
          !reading_add(reading, g_array_index(rows, int32_t, k), j + 1, value, error))
        return false;
    }
  }
  return has_rhs || !next_line(reading->source) ||
         BAD_SOURCE(reading->source, error, "the file has more entries than the %" PRId64 " declared", entries);
}
