#include "matrix_formats/reader_common.h"

#include "base/limits.h"
#include "base/memory_limit.h"

#include <math.h>
#include <string.h>

/* Up to this size, a matrix with empty rows gets as far as the check that names one. */
enum { SMALL_MATRIX = 100000, LONGEST_NUMBER = 400 };
/* After this many entries, the size in the header is taken to be real. */
enum { CREDIBLE_ENTRIES = 1 << 20 };

const char *reading_subject(const Reading *reading)
{
  static const char *const subjects[] = {
      [ROLE_MATRIX] = "matrix", [ROLE_RHS] = "right-hand side", [ROLE_GUESS] = "initial guess"};
  return subjects[reading->request.role];
}

static bool declare_matrix(Reading *reading, int64_t rows, int64_t columns, int64_t entries, GError **error)
{
  if (rows != columns)
    return BAD_SOURCE(reading->source, error, "the matrix is not square: it is %" PRId64 " x %" PRId64, rows, columns);
  if (rows > SMALL_MATRIX && entries < rows / 2)
    return BAD_SOURCE(reading->source, error,
                      "the header declares %" PRId64 " rows but only %" PRId64
                      " entries, so diagonal entries are missing",
                      rows, entries);
  /* The entries stay as triplets until the matrix is built. */
  const double stored = (double)entries * (reading->triplets.mirror ? 2 : 1);
  memory_expect(
      fmax(footprint_bytes(reading->request.footprint, (double)rows, stored), 24.0 * (double)entries + 12 * stored),
      true);
  return true;
}

/* A square one is more likely the matrix itself than so many vectors. */
static bool declare_vector(Reading *reading, int64_t rows, int64_t columns, GError **error)
{
  const int32_t n = reading->request.rows;
  if (rows == 1 ? columns != n : rows != n || columns == n || reading->triplets.mirror)
    return BAD_SOURCE(reading->source, error, "the %s must be one column of %d rows, but it is %" PRId64 " x %" PRId64,
                      reading_subject(reading), n, rows, columns);
  if (rows > 1 && columns > 1) {
    warnings_add(&reading->remarks->warnings, "several-columns",
                 "the file has %" PRId64 " columns, and only the first is used", columns);
    reading->triplets.columns = 1;
  }
  return true;
}

bool reading_declare(Reading *reading, int64_t rows, int64_t columns, int64_t entries, int entry_bytes, GError **error)
{
  const Source *source = reading->source;
  if (rows < 1 || columns < 1 || entries < 0)
    return BAD_SOURCE(source, error, "the header declares an empty or negative size");
  if (rows > MAX_ROWS || columns > MAX_ROWS || entries > MAX_NONZEROS)
    return BAD_SOURCE(source, error,
                      "the header declares %" PRId64 " x %" PRId64 " with %" PRId64
                      " entries, but the limits are %d rows and %d entries; in [simulation] mode = skeleton, a coarser "
                      "mesh can stand for it with [problem] refine",
                      rows, columns, entries, MAX_ROWS, MAX_NONZEROS);
  if (source_size(source) >= 0 && entries * entry_bytes > source_size(source))
    return BAD_SOURCE(source, error,
                      "the file holds fewer entries than the %" PRId64 " declared: it has only %" PRId64 " bytes",
                      entries, source_size(source));
  reading->triplets.rows = (int32_t)rows;
  reading->columns = reading->triplets.columns = (int32_t)columns;
  return reading->request.role == ROLE_MATRIX ? declare_matrix(reading, rows, columns, entries, error)
                                              : declare_vector(reading, rows, columns, error);
}

bool reading_add(Reading *reading, int64_t row, int64_t column, double value, GError **error)
{
  Triplets *triplets = &reading->triplets;
  if (row < 1 || row > triplets->rows || column < 1 || column > reading->columns)
    return BAD_SOURCE(reading->source, error,
                      "the index (%" PRId64 ", %" PRId64 ") is out of range: rows are 1-%d and columns 1-%" PRId64, row,
                      column, triplets->rows, reading->columns);
  if (!isfinite(value))
    return BAD_SOURCE(reading->source, error, "entry (%" PRId64 ", %" PRId64 ") is %s, and must be a finite number",
                      row, column, isnan(value) ? "NaN" : "infinite");
  if (value == 0 || column > triplets->columns)
    return true;
  reading->triangles |= (row > column) | (row < column) << 1;
  triplets_add(triplets, (int32_t)row - 1, (int32_t)column - 1, value);
  return triplets->count != CREDIBLE_ENTRIES || memory_check(error);
}

bool parse_real(const char *word, double *value)
{
  char *end = NULL;
  *value = g_ascii_strtod(word, &end);
  if (end == word || *end == '\0')
    return end != word;
  const char *exponent = strchr("dDqQ", *end) ? end + 1 : end;
  char standard[LONGEST_NUMBER];
  if ((exponent == end && !strchr("+-", *end)) ||
      g_snprintf(standard, sizeof standard, "%.*se%s", (int)(end - word), word, exponent) >= LONGEST_NUMBER)
    return false;
  *value = g_ascii_strtod(standard, &end);
  return *end == '\0';
}

bool head_has_line(const char *head, const char *pattern)
{
  g_autofree char *start = g_strdelimit(g_strndup(head, 4096), "\r", '\n');
  return g_regex_match_simple(pattern, start, G_REGEX_RAW | G_REGEX_CASELESS | G_REGEX_MULTILINE, 0);
}
