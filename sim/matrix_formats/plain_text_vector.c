/* A vector as numbers without a header, as NumPy's savetxt, MATLAB's save -ascii or a spreadsheet leaves it. */
#include "matrix_formats/reader_common.h"

#include <string.h>

#define ALONE "save the values alone, without an index"

/* The numbers of one line, if all its words are numbers. A word that is none is left in `offender`. */
static bool parse_line(char *line, GArray *numbers, const char **offender)
{
  char *rest = NULL;
  g_array_set_size(numbers, 0);
  for (char *word = strtok_r(line, " \t,;\"\x1a", &rest); word; word = strtok_r(NULL, " \t,;\"\x1a", &rest)) {
    double value = 0;
    if (!parse_real(word, &value)) {
      *offender = word;
      return false;
    }
    g_array_append_val(numbers, value);
  }
  return true;
}

/* "1,5" may be one number or two, and beside a semicolon, a tab or a space a comma between digits parts nothing. */
static bool has_decimal_comma(const char *line)
{
  const char *comma = strchr(line, ',');
  if (!comma || comma == line || !g_ascii_isdigit(comma[-1]) || !g_ascii_isdigit(comma[1]))
    return false;
  return strpbrk(line, "; \t") || (!strchr(comma + 1, ',') && !strchr(line, '.'));
}

static bool add_line(Reading *reading, const GArray *numbers, int64_t row, GError **error)
{
  const int32_t n = reading->request.rows;
  const bool one_row = row == 1 && numbers->len == (guint)n;
  if (row == 1 && !reading_declare(reading, one_row ? 1 : n, numbers->len, 0, 0, error))
    return false;
  if (row > reading->triplets.rows)
    return BAD_SOURCE(reading->source, error, "the %s must be one column of %d rows, but it has more",
                      reading_subject(reading), n);
  if (numbers->len != reading->columns)
    return BAD_SOURCE(reading->source, error, "this line has %u numbers, and the first had %" PRId64, numbers->len,
                      reading->columns);
  for (guint k = 0; k < numbers->len; k++)
    if (!reading_add(reading, row, k + 1, g_array_index(numbers, double, k), error))
      return false;
  return true;
}

bool read_plain_column(Reading *reading, GError **error)
{
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
  int64_t rows = 0;
  g_autofree char *heading = NULL;
  double first = 0;
  bool numbered = true; /* the first of several columns counts the rows */
  for (char *line = NULL; (line = source_line(reading->source)) != NULL;) {
    line[strcspn(line, "#%!")] = '\0';
    if (has_decimal_comma(g_strstrip(line)))
      return BAD_SOURCE(reading->source, error,
                        "'%.40s' may have a decimal comma; a number takes a decimal point, and columns a space", line);
    if (rows == 0 && *line == ',')
      return BAD_SOURCE(reading->source, error, "this looks like a table's heading; " ALONE);
    const char *offender = NULL;
    const bool one_word = !strpbrk(line, ",;\t");
    if (!parse_line(line, numbers, &offender)) {
      if (rows > 0 || heading || !one_word || !g_ascii_isalpha(*offender))
        return BAD_SOURCE(reading->source, error,
                          "'%.40s' is not a number; expected a column of numbers, or a Matrix Market banner", offender);
      heading = g_strdup(offender); /* the count of rows shows if it was meant as a number */
    } else if (numbers->len > 0) {
      first = rows == 0 ? g_array_index(numbers, double, 0) : first;
      numbered &= numbers->len > 1 && g_array_index(numbers, double, 0) == first + (double)rows;
      if (!add_line(reading, numbers, ++rows, error))
        return false;
    }
  }
  if (numbered && rows > 1 && (first == 0 || first == 1))
    return BAD_SOURCE(reading->source, error, "the first column numbers the rows; " ALONE);
  if (heading && rows + 1 == reading->request.rows)
    return BAD_SOURCE(reading->source, error, "one row is missing: the first, '%.40s', is not a number", heading);
  return (rows > 0 && rows == reading->triplets.rows) ||
         BAD_SOURCE(reading->source, error, "the %s must be one column of %d rows, but it has %" PRId64,
                    reading_subject(reading), reading->request.rows, rows);
}
