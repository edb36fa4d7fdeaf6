/* Matrix Market, as coordinates or as an array. */
#include "matrix_formats/reader_common.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>

enum { MOST_WORDS = 8 };

typedef struct {
  int count;
  char *word[MOST_WORDS];
} Words;

static Words split(char *line)
{
  Words words = {0};
  char *rest = NULL;
  for (char *word = strtok_r(line, " \t\f\x1a", &rest); word && word[0] != '%' && words.count < MOST_WORDS;
       word = strtok_r(NULL, " \t\f\x1a", &rest))
    words.word[words.count++] = word;
  return words;
}

/* The next line that is neither blank nor a comment. Has no words at the end of the file. */
static Words next_words(Source *source)
{
  Words words = {0};
  for (char *line = NULL; words.count == 0 && (line = source_line(source)) != NULL;)
    words = split(line);
  return words;
}

/* Some programs write indices as 1.0 or 1e+00. */
static bool parse_index(const char *word, int64_t *index)
{
  const char *c = word;
  for (*index = 0; g_ascii_isdigit(*c) && c - word < 18; c++)
    *index = *index * 10 + (*c - '0');
  if (*c == '\0')
    return true;
  char *end = NULL;
  const double value = g_ascii_strtod(word, &end);
  *index = value > -9e18 && value < 9e18 ? (int64_t)value : 0;
  return *end == '\0' && (double)*index == value;
}

/* A vector's lines give no column. */
typedef struct {
  bool array, vector;
} Layout;

static const char banner_line[] = "^\\s*%+[ \\t]*matrixmarket";

static bool recognise(const char *head, size_t size)
{
  (void)size;
  return head_has_line(head, banner_line);
}

static bool read_banner(Reading *reading, Layout *form, GError **error)
{
  const char *banner = source_line(reading->source);
  while (banner && !recognise(banner, 0))
    banner = source_line(reading->source);
  g_autofree char *lower = g_ascii_strdown(banner ? banner : "matrixmarket", -1);
  Words words = split(strstr(lower, "matrixmarket"));
  char general[] = "general";
  form->vector = words.count > 1 && g_str_equal(words.word[1], "vector");
  if (form->vector && words.count == 4)
    words.word[words.count++] = general;
  if (words.count < 5 || !(form->vector || g_str_equal(words.word[1], "matrix")))
    return BAD_SOURCE(reading->source, error,
                      "the banner must read like %%%%MatrixMarket matrix coordinate real symmetric");
  const char *layout = words.word[2], *field = words.word[3], *symmetry = words.word[4];
  form->array = g_str_equal(layout, "array");
  reading->triplets.pattern = g_str_equal(field, "pattern");
  if (g_str_equal(field, "complex"))
    return BAD_COMPLEX(reading, error);
  if (!form->array && !g_str_equal(layout, "coordinate"))
    return BAD_SOURCE(reading->source, error, "the format '%.40s' is neither coordinate nor array", layout);
  if (reading->triplets.pattern ? form->array
                                : !g_strv_contains((const char *[]){"real", "double", "integer", NULL}, field))
    return BAD_SOURCE(reading->source, error, "the field '%.40s' is not real, integer or a coordinate pattern", field);
  if (g_str_equal(symmetry, "symmetric") || g_str_equal(symmetry, "hermitian"))
    reading->triplets.mirror = 1;
  else if (g_str_equal(symmetry, "skew-symmetric"))
    reading->triplets.mirror = -1;
  else if (!g_str_equal(symmetry, "general"))
    return BAD_SOURCE(reading->source, error, "the symmetry '%.40s' is not general, symmetric or skew-symmetric",
                      symmetry);
  return true;
}

/* Some programs give a vector a column all the same. */
static bool read_size(Reading *reading, Layout *form, int64_t *entries, GError **error)
{
  const Words words = next_words(reading->source);
  const bool array = form->array;
  form->vector &= words.count == (array ? 1 : 2);
  int64_t rows = 0, columns = 1;
  if (words.count != (array ? 2 : 3) - form->vector || !parse_index(words.word[0], &rows) ||
      (!form->vector && !parse_index(words.word[1], &columns)) ||
      (!array && !parse_index(words.word[words.count - 1], entries)))
    return BAD_SOURCE(reading->source, error, "expected the size here, as whole numbers: rows, columns%s",
                      array ? "" : " and entries");
  const int mirror = reading->triplets.mirror;
  if (array && rows > 0 && columns > 0 && rows <= MAX_ROWS && columns <= MAX_ROWS)
    *entries = mirror ? rows * (rows + mirror) / 2 : rows * columns;
  return reading_declare(reading, rows, columns, *entries, array ? 2 : 4, error);
}

static bool read_value(const Reading *reading, const char *word, double *value, GError **error)
{
  return parse_real(word, value) ||
         BAD_SOURCE(reading->source, error, "'%.40s' is not a number%s", word,
                    strchr(word, ',') ? "; a number takes a decimal point and no comma" : "");
}

static bool read_coordinate(Reading *reading, Words words, bool vector, GError **error)
{
  const bool pattern = reading->triplets.pattern;
  int64_t row = 0, column = 1;
  double value = 1;
  if (words.count != (pattern ? 2 : 3) - vector || !parse_index(words.word[0], &row) ||
      (!vector && !parse_index(words.word[1], &column)))
    return BAD_SOURCE(reading->source, error, "expected a row%s and %s value here", vector ? "" : ", a column",
                      pattern ? "no" : "one");
  return (pattern || read_value(reading, words.word[words.count - 1], &value, error)) &&
         reading_add(reading, row, column, value, error);
}

/* An array lists its columns in turn, each from the diagonal down if it is mirrored. */
static bool read_array_value(Reading *reading, Words words, int64_t *row, int64_t *column, GError **error)
{
  const int mirror = reading->triplets.mirror;
  double value = 0;
  if (words.count != 1)
    return BAD_SOURCE(reading->source, error, "expected one value on each line of an array");
  if (!read_value(reading, words.word[0], &value, error) || !reading_add(reading, *row, *column, value, error))
    return false;
  if (++*row > reading->triplets.rows) {
    ++*column;
    *row = mirror ? *column + (mirror < 0) : 1;
  }
  return true;
}

static bool read_file(Reading *reading, GError **error)
{
  Layout form = {0};
  int64_t entries = 0;
  if (!read_banner(reading, &form, error) || !read_size(reading, &form, &entries, error))
    return false;
  int64_t row = 1 + (reading->triplets.mirror < 0), column = 1;
  for (int64_t k = 0; k < entries; k++) {
    const Words words = next_words(reading->source);
    if (words.count == 0)
      return BAD_SOURCE(reading->source, error,
                        "the file ends after %" PRId64 " entries, fewer than the %" PRId64 " declared", k, entries);
    if (form.array ? !read_array_value(reading, words, &row, &column, error)
                   : !read_coordinate(reading, words, form.vector, error))
      return false;
  }
  return next_words(reading->source).count == 0 ||
         BAD_SOURCE(reading->source, error, "the file has more entries than the %" PRId64 " declared", entries);
}

const Format format_matrix_market = {recognise, read_file, false};
