#include "matrix/formats.h"

#include "base/limits.h"
#include "base/memory.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Up to this size, a matrix with empty rows gets as far as the check that names one. */
enum { SMALL_MATRIX = 100000, LONGEST_NUMBER = 400 };
/* After this many entries, the size in the header is taken to be real. */
enum { CREDIBLE_ENTRIES = 1 << 20 };

bool reading_declare(Reading *reading, int64_t rows, int64_t columns, int64_t entries, int entry_bytes, GError **error)
{
  const Source *source = reading->source;
  if (rows < 1 || columns < 1 || entries < 0)
    return BAD_SOURCE(source, error, "the header declares an empty or negative size");
  if (rows > MAX_ROWS || columns > MAX_ROWS || entries > MAX_NONZEROS)
    return BAD_SOURCE(source, error,
                      "the header declares %" PRId64 " x %" PRId64 " with %" PRId64
                      " entries, but the limits are %d rows and %d entries",
                      rows, columns, entries, MAX_ROWS, MAX_NONZEROS);
  if (reading->vector_rows > 0 && (MAX(rows, columns) != reading->vector_rows || MIN(rows, columns) != 1))
    return BAD_SOURCE(source, error,
                      "the right-hand side must be one column of %d rows, but it is %" PRId64 " x %" PRId64,
                      reading->vector_rows, rows, columns);
  if (rows != columns && (reading->vector_rows == 0 || reading->triplets.mirror))
    return BAD_SOURCE(source, error, "the matrix is not square: it is %" PRId64 " x %" PRId64, rows, columns);
  if (source_size(source) >= 0 && entries * entry_bytes > source_size(source))
    return BAD_SOURCE(source, error,
                      "the file holds fewer entries than the %" PRId64 " declared: it has only %" PRId64 " bytes",
                      entries, source_size(source));
  if (reading->vector_rows == 0 && rows > SMALL_MATRIX && entries < rows / 2)
    return BAD_SOURCE(source, error,
                      "the header declares %" PRId64 " rows but only %" PRId64 " entries, so diagonal "
                      "entries are missing",
                      rows, entries);
  if (reading->vector_rows == 0) { /* the entries stay as triplets until the matrix is built */
    const double stored = (double)entries * (reading->triplets.mirror ? 2 : 1);
    memory_expect(fmax(footprint_bytes(reading->footprint, (double)rows, stored), 24.0 * (double)entries + 12 * stored),
                  true);
  }
  reading->triplets.rows = (int32_t)rows;
  reading->triplets.columns = (int32_t)columns;
  return true;
}

bool reading_add(Reading *reading, int64_t row, int64_t column, double value, GError **error)
{
  Triplets *triplets = &reading->triplets;
  if (row < 1 || row > triplets->rows || column < 1 || column > triplets->columns)
    return BAD_SOURCE(reading->source, error,
                      "the index (%" PRId64 ", %" PRId64 ") is out of range: rows are 1-%d and columns 1-%d", row,
                      column, triplets->rows, triplets->columns);
  if (!isfinite(value))
    return BAD_SOURCE(reading->source, error, "entry (%" PRId64 ", %" PRId64 ") is %s, and must be a finite number",
                      row, column, isnan(value) ? "NaN" : "infinite");
  if (value == 0)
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

static bool read_any(Reading *reading, GError **error)
{
  Source *source = reading->source;
  if (is_petsc(source))
    return read_petsc(reading, error);
  /* A Harwell-Boeing title may be blank or begin with %, so look for the banner without taking a line. */
  const char *head = NULL;
  const size_t size = source_peek(source, 4096, &head);
  g_autofree char *lower = g_ascii_strdown(head, (gssize)size);
  const bool market = g_regex_match_simple("^\\s*%+[ \\t]*matrixmarket", lower, G_REGEX_RAW | G_REGEX_MULTILINE, 0);
  char *line = source_line(source);
  while (market && line && !g_regex_match_simple("^\\s*%+\\s*matrixmarket", line, G_REGEX_RAW | G_REGEX_CASELESS, 0))
    line = source_line(source);
  if (!line)
    return BAD_SOURCE(source, error, "the file is empty");
  return market ? read_matrix_market(reading, line, error) : read_harwell_boeing(reading, error);
}

/* A file that lists both (i, j) and (j, i) as symmetric could mean their sum, or each of them. */
static bool check_triangles(const Reading *reading, GError **error)
{
  if (!reading->triplets.mirror || reading->triangles != 3)
    return true;
  Triplets listed = reading->triplets;
  listed.mirror = 0;
  g_autoptr(Sparse) a = sparse_from_triplets(&listed);
  for (const Triplet *t = listed.entries; t < listed.entries + listed.count; t++)
    if (t->row > t->column && sparse_at(a, t->column, t->row) != 0)
      return BAD_SOURCE(reading->source, error,
                        "the file is declared symmetric but stores both (%d, %d) and (%d, %d); store one triangle, or "
                        "declare it general",
                        t->row + 1, t->column + 1, t->column + 1, t->row + 1);
  return true;
}

Sparse *matrix_read(Source *source, int32_t vector_rows, Footprint footprint, GError **error)
{
  Reading reading = {.source = source, .vector_rows = vector_rows, .footprint = footprint};
  const bool read = read_any(&reading, error) && source_finish(source, error) && check_triangles(&reading, error);
  Sparse *a = read ? sparse_from_triplets(&reading.triplets) : NULL;
  triplets_clear(&reading.triplets);
  return a;
}
