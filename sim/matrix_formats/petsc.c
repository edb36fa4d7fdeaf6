/* PETSc's binary matrices and vectors. They are big-endian, and say neither how wide their indices are nor what their
 * scalars are: the class number shows the first, and the length of the data the second. */
#include "matrix_formats/reader_common.h"

#include "base/limits.h"

#include <string.h>

enum {
  FIRST_CLASS = 1211211,
  VECTOR_CLASS = 1211214,
  MATRIX_CLASS = 1211216,
  INDEX_SET_CLASS = 1211218,
  LAST_CLASS = 1211230
};

static int64_t decode(const char *bytes, size_t width)
{
  uint64_t bits = 0;
  for (size_t k = 0; k < width; k++)
    bits = bits << 8 | (guchar)bytes[k];
  return width == 4 ? (int32_t)(uint32_t)bits : (int64_t)bits;
}

static double decode_real(const char *bytes, size_t width)
{
  const union {
    int64_t bits;
    double value;
  } wide = {decode(bytes, width)};
  const union {
    int32_t bits;
    float value;
  } single = {(int32_t)wide.bits};
  return width == 4 ? single.value : wide.value;
}

/* The width of the indices if an object begins with these bytes, or 0. */
static size_t index_width(const char *bytes, size_t size)
{
  for (size_t width = 4; width <= MIN(size, 8); width += 4)
    if (decode(bytes, width) >= FIRST_CLASS && decode(bytes, width) <= LAST_CLASS)
      return width;
  return 0;
}

static bool recognise(const char *bytes, size_t size)
{
  return index_width(bytes, size) > 0;
}

static bool take(Source *source, size_t width, int64_t *value, GError **error)
{
  const char *bytes = source_take(source, width);
  if (!bytes)
    return BAD_SOURCE(source, error, "the file ends with fewer entries than declared");
  *value = decode(bytes, width);
  return true;
}

/* Reads `count` scalars, which the end of the file or another object follows. */
static bool read_scalars(Source *source, int64_t count, GString *data, size_t *width, GError **error)
{
  for (*width = 4; *width <= 16; *width *= 2) {
    const char *bytes = NULL;
    for (size_t size = 1; data->len < *width * (size_t)count && size > 0;) {
      size = source_peek(source, MIN(*width * (size_t)count - data->len, 4096), &bytes);
      g_string_append_len(data, source_take(source, size), (gssize)size);
    }
    if (data->len < *width * (size_t)count)
      return BAD_SOURCE(source, error, "the file ends with fewer entries than the %" PRId64 " declared", count);
    const size_t more = source_peek(source, 8, &bytes);
    if (more == 0 || index_width(bytes, more) > 0)
      return *width < 16 || BAD_SOURCE(source, error, "the matrix is complex, and only real ones can be solved");
  }
  return BAD_SOURCE(source, error, "the file has more entries than the %" PRId64 " declared", count);
}

static bool pass_index_set(Source *source, size_t width, GError **error)
{
  int64_t count = 0, index = 0;
  bool read = take(source, width, &index, error) && take(source, width, &count, error);
  for (int64_t k = 0; read && k < count; k++)
    read = take(source, width, &index, error);
  return read;
}

static bool read_structure(Source *source, size_t width, int64_t rows, int64_t entries, GArray *numbers, GError **error)
{
  int64_t total = 0;
  for (int64_t k = 0, number = 0; k < rows + entries; k++) {
    if (!take(source, width, &number, error))
      return false;
    if (number < 0 || number >= INT32_MAX)
      return BAD_SOURCE(source, error, "the row length or column %" PRId64 " is out of range", number);
    total += k < rows ? number : 0;
    g_array_append_val(numbers, (int32_t){(int32_t)number});
  }
  return total == entries ||
         BAD_SOURCE(source, error, "the rows hold %" PRId64 " entries, but %" PRId64 " are declared", total, entries);
}

/* Reads one object into `reading`, or passes it if that is NULL. A dense matrix declares -1 entries, and lists all
 * values row by row. */
static bool read_object(Source *source, Reading *reading, bool matrix, size_t width, GError **error)
{
  int64_t rows = 0, columns = 1, entries = -1;
  source_take(source, width);
  if (!take(source, width, &rows, error) ||
      (matrix && (!take(source, width, &columns, error) || !take(source, width, &entries, error))))
    return false;
  const bool dense = entries == -1;
  if (dense)
    entries = CLAMP(rows, 0, INT32_MAX) * CLAMP(columns, 0, INT32_MAX);
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(int32_t));
  g_autoptr(GString) data = g_string_new("");
  size_t scalar = 0;
  if (!reading && (rows < 0 || rows > MAX_ROWS || entries < 0 || entries > MAX_NONZEROS))
    return BAD_SOURCE(source, error, "an object declares %" PRId64 " rows and %" PRId64 " entries, beyond the limits",
                      rows, entries);
  if ((reading && !reading_declare(reading, rows, columns, entries, 4, error)) ||
      (!dense && !read_structure(source, width, rows, entries, numbers, error)) ||
      !read_scalars(source, entries, data, &scalar, error))
    return false;
  for (int64_t i = 0, k = 0; reading && i < rows; i++) {
    const int64_t length = dense ? columns : g_array_index(numbers, int32_t, i);
    for (int64_t j = 0; j < length; j++, k++)
      if (!reading_add(reading, i + 1, 1 + (dense ? j : g_array_index(numbers, int32_t, rows + k)),
                       decode_real(data->str + (size_t)k * scalar, scalar), error))
        return false;
  }
  return true;
}

/* Takes the first matrix, or the first vector or matrix of one column. What comes before is passed. */
static bool read_file(Reading *reading, GError **error)
{
  Source *source = reading->source;
  const bool wants_matrix = reading->request.role == ROLE_MATRIX;
  for (bool found = false;;) {
    const char *bytes = NULL;
    const size_t size = source_peek(source, 24, &bytes), width = index_width(bytes, size);
    const int64_t class = width > 0 ? decode(bytes, width) : 0;
    const bool matrix = class == MATRIX_CLASS;
    const bool vector = class == VECTOR_CLASS ||
                        (matrix && !wants_matrix && size >= 3 * width && decode(bytes + 2 * width, width) == 1);
    reading->remarks->has_rhs |= vector;
    if (found && (!wants_matrix || reading->remarks->has_rhs || (!matrix && class != INDEX_SET_CLASS)))
      return true;
    if (!matrix && !vector && class != INDEX_SET_CLASS)
      return BAD_SOURCE(source, error, "the file holds no %s%s", wants_matrix ? "matrix" : "vector",
                        class ? " before an object of an unknown kind" : "");
    const bool wanted = !found && (wants_matrix ? matrix : vector);
    if (!matrix && !vector ? !pass_index_set(source, width, error)
                           : !read_object(source, wanted ? reading : NULL, matrix, width, error))
      return false;
    found |= wanted;
  }
}

const Format format_petsc = {recognise, read_file, false};
