/* NumPy's arrays: one in a .npy file, or several in a .npz, which is how SciPy keeps a sparse matrix. */
#include "matrix_formats/select_archive_member.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>

static const char magic[] = "\x93NUMPY";
enum { MAGIC_BYTES = 6, LONGEST_HEADER = 1 << 16, CHUNK = 1 << 16 };

typedef struct {
  char *name;
  char kind; /* NumPy's letter; 0 for what is no number and no text */
  int width;
  bool big_endian, by_columns;
  int64_t shape[2], count;
  GString *data;
} Array;

static void array_free(gpointer data)
{
  Array *array = data;
  g_string_free(array->data, TRUE);
  g_free(array->name);
  g_free(array);
}

static uint64_t bits_at(const char *bytes, int width, bool big_endian)
{
  uint64_t bits = 0;
  for (int k = 0; k < width; k++)
    bits = bits << 8 | (guchar)bytes[big_endian ? k : width - 1 - k];
  return bits;
}

static double value_at(const Array *array, int64_t k)
{
  const uint64_t bits = bits_at(array->data->str + k * array->width, array->width, array->big_endian);
  const union {
    uint64_t bits;
    double value;
  } wide = {bits};
  const union {
    uint32_t bits;
    float value;
  } single = {(uint32_t)bits};
  if (array->kind == 'f')
    return array->width == 8 ? wide.value : single.value;
  const uint64_t sign = (uint64_t)1 << (8 * array->width - 1);
  return array->kind == 'i' && bits & sign ? -(double)((~bits & (sign - 1)) + 1) : (double)bits;
}

static int64_t index_at(const Array *array, int64_t k)
{
  const double index = value_at(array, k);
  return (int64_t)CLAMP(index, -1e15, 1e15);
}

static bool is_real(const Array *array)
{
  const int width = array->width;
  return array->kind == 'f' ? width == 4 || width == 8 : array->kind && strchr("iub", array->kind) && width <= 8;
}

/* The header is a Python dictionary. What it describes beyond two dimensions of plain values is left without a kind. */
static void parse_header(const char *header, Array *array)
{
  g_autoptr(GRegex) type = g_regex_new("'descr':\\s*'([<>|=])([A-Za-z])([1-9]\\d?)'", G_REGEX_RAW, 0, NULL);
  g_autoptr(GRegex) shape =
      g_regex_new("'shape':\\s*\\(\\s*(?:(\\d+)L?\\s*,\\s*(?:(\\d+)L?\\s*,?\\s*)?)?\\)", G_REGEX_RAW, 0, NULL);
  g_autoptr(GMatchInfo) type_match = NULL, shape_match = NULL;
  if (!g_regex_match(type, header, 0, &type_match) || !g_regex_match(shape, header, 0, &shape_match))
    return;
  g_auto(GStrv) parts = g_match_info_fetch_all(type_match), sizes = g_match_info_fetch_all(shape_match);
  array->big_endian = *parts[1] == '>';
  array->kind = *parts[2];
  array->width = (int)g_ascii_strtoll(parts[3], NULL, 10) * (array->kind == 'U' ? 4 : 1);
  array->by_columns = g_regex_match_simple("'fortran_order':\\s*True", header, G_REGEX_RAW, 0);
  for (guint k = 0; k < 2; k++) {
    const int64_t size = k + 1 < g_strv_length(sizes) ? g_ascii_strtoll(sizes[k + 1], NULL, 10) : 1;
    array->shape[k] = MIN(size, INT32_MAX);
  }
  array->count = array->shape[0] * array->shape[1];
}

static bool recognise(const char *head, size_t size)
{
  return size > MAGIC_BYTES && memcmp(head, magic, MAGIC_BYTES) == 0;
}

static bool read_array(Source *source, const char *name, GPtrArray *arrays, GError **error)
{
  Array *array = g_new(Array, 1);
  *array = (Array){.name = g_strndup(name, strlen(name) - (g_str_has_suffix(name, ".npy") ? 4 : 0)),
                   .data = g_string_new("")};
  g_ptr_array_add(arrays, array);
  const char *bytes = source_take(source, MAGIC_BYTES + 2);
  const int width = bytes && bytes[MAGIC_BYTES] == 1 ? 2 : 4;
  bytes = bytes && recognise(bytes, MAGIC_BYTES + 2) ? source_take(source, (size_t)width) : NULL;
  const size_t length = bytes ? bits_at(bytes, width, false) : 0;
  if (!bytes || length > LONGEST_HEADER || (bytes = source_take(source, length)) == NULL)
    return BAD_SOURCE(source, error, "this is not a NumPy array");
  g_autofree char *header = g_strndup(bytes, length);
  parse_header(header, array);
  if (array->count > MAX_NONZEROS)
    return BAD_SOURCE(source, error, "the header declares %" PRId64 " entries, but the limits allow %d", array->count,
                      MAX_NONZEROS);
  const size_t total = (size_t)array->count * (size_t)array->width;
  for (size_t size = 1; array->data->len < total && size > 0;) {
    size = source_peek(source, MIN(total - array->data->len, CHUNK), &bytes);
    g_string_append_len(array->data, source_take(source, size), (gssize)size);
  }
  return array->data->len == total ||
         BAD_SOURCE(source, error, "the file ends with fewer entries than the %" PRId64 " declared", array->count);
}

static const Array *find(const GPtrArray *arrays, const char *name)
{
  for (guint k = 0; k < arrays->len; k++)
    if (g_str_equal(((const Array *)arrays->pdata[k])->name, name))
      return arrays->pdata[k];
  return NULL;
}

static bool check_values(const Reading *reading, const Array *array, GError **error)
{
  if (array->kind == 'c')
    return BAD_COMPLEX(reading, error);
  return is_real(array) ||
         BAD_SOURCE(reading->source, error, "the values are not integers, float32 or float64 in one or two dimensions");
}

static bool add_dense(Reading *reading, const Array *array, GError **error)
{
  const int64_t rows = array->shape[0], columns = array->shape[1];
  if (!check_values(reading, array, error) || !reading_declare(reading, rows, columns, array->count, 0, error))
    return false;
  for (int64_t k = 0; k < array->count; k++)
    if (!reading_add(reading, 1 + (array->by_columns ? k % rows : k / columns),
                     1 + (array->by_columns ? k / rows : k % columns), value_at(array, k), error))
      return false;
  return true;
}

static bool are_indices(const Array *array, int64_t count)
{
  return array && is_real(array) && array->kind != 'f' && array->count == count;
}

static bool add_compressed(Reading *reading, const GPtrArray *arrays, const Array *data, bool by_rows, int64_t lines,
                           GError **error)
{
  const Array *start = find(arrays, "indptr"), *other = find(arrays, "indices");
  bool sound = are_indices(start, lines + 1) && are_indices(other, data->count) && index_at(start, 0) == 0 &&
               index_at(start, lines) <= data->count;
  for (int64_t i = 0; sound && i < lines; i++)
    sound = index_at(start, i) <= index_at(start, i + 1);
  if (!sound)
    return BAD_SOURCE(reading->source, error, "indptr and indices do not fit the shape and the %" PRId64 " values",
                      data->count);
  for (int64_t i = 0; i < lines; i++)
    for (int64_t k = index_at(start, i), end = index_at(start, i + 1); k < end; k++)
      if (!reading_add(reading, 1 + (by_rows ? i : index_at(other, k)), 1 + (by_rows ? index_at(other, k) : i),
                       value_at(data, k), error))
        return false;
  return true;
}

static bool add_coordinates(Reading *reading, const GPtrArray *arrays, const Array *data, GError **error)
{
  const Array *row = find(arrays, "row"), *column = find(arrays, "col"), *both = find(arrays, "coords");
  const bool joint = are_indices(both, 2 * data->count) && !both->by_columns;
  if (!joint && !(are_indices(row, data->count) && are_indices(column, data->count)))
    return BAD_SOURCE(reading->source, error, "row and col do not fit the %" PRId64 " values", data->count);
  for (int64_t k = 0; k < data->count; k++)
    if (!reading_add(reading, 1 + index_at(joint ? both : row, k),
                     1 + (joint ? index_at(both, data->count + k) : index_at(column, k)), value_at(data, k), error))
      return false;
  return true;
}

/* As save_npz() names it; or, for arrays that were saved by hand, as their names suggest. Empty if neither does. */
static void find_format(const GPtrArray *arrays, char format[4])
{
  const Array *named = find(arrays, "format");
  const bool compressed = find(arrays, "indptr") || find(arrays, "indices");
  g_strlcpy(format, named ? "" : (compressed ? "csr" : (find(arrays, "row") && find(arrays, "col") ? "coo" : "")), 4);
  for (size_t k = 0, used = 0; named && k < named->data->len && used < 3; k++) {
    if (named->data->str[k]) {
      format[used++] = named->data->str[k];
      format[used] = '\0';
    }
  }
}

static bool add_sparse(Reading *reading, const GPtrArray *arrays, const char *format, GError **error)
{
  const Array *shape = find(arrays, "shape"), *data = find(arrays, "data"), *start = find(arrays, "indptr");
  if (!g_strv_contains((const char *[]){"csr", "csc", "coo", NULL}, format))
    return BAD_SOURCE(reading->source, error,
                      "the matrix is stored as '%s', and not as csr, csc or coo; save A.tocsr()", format);
  const bool by_rows = g_str_equal(format, "csr"), coordinates = g_str_equal(format, "coo");
  const char *const needed[] = {"data", coordinates ? "shape" : "indptr", coordinates ? "data" : "indices"};
  for (size_t k = 0; k < G_N_ELEMENTS(needed); k++)
    if (!find(arrays, needed[k]))
      return BAD_SOURCE(reading->source, error,
                        "this sparse matrix lacks the array '%s'; save it with scipy.sparse.save_npz", needed[k]);
  if (shape && !are_indices(shape, 2))
    return BAD_SOURCE(reading->source, error, "the shape of a sparse matrix must be two whole numbers");
  const int64_t rows = shape ? index_at(shape, 0) : start->count - 1, columns = shape ? index_at(shape, 1) : rows;
  if (!check_values(reading, data, error) || !reading_declare(reading, rows, columns, data->count, 0, error))
    return false;
  if (by_rows && !find(arrays, "format"))
    warnings_add(&reading->remarks->warnings, "assumed-csr",
                 "the .npz has no array 'format', so indptr is taken to count rows (CSR); if it counts columns and the "
                 "matrix is not "
                 "symmetric, this is its transpose");
  return coordinates ? add_coordinates(reading, arrays, data, error)
                     : add_compressed(reading, arrays, data, by_rows, by_rows ? rows : columns, error);
}

bool read_npz(Reading *reading, GError **error)
{
  Source *source = reading->source;
  g_autoptr(GPtrArray) arrays = g_ptr_array_new_with_free_func(array_free);
  for (const char *name = source_members(source)->pdata[0]; name; name = source_next_member(source))
    if (g_str_has_suffix(name, ".npy") && !read_array(source, name, arrays, error))
      return false;
  if (!source_finish(source, error))
    return false;
  const char *member = reading->request.member;
  const Array *b = find(arrays, "b");
  char format[4];
  find_format(arrays, format);
  if ((*format || find(arrays, "format")) && !member && (find(arrays, "format") || !find(arrays, "A")) &&
      !(b && reading->request.role == ROLE_RHS)) {
    reading->remarks->has_rhs = b != NULL;
    return add_sparse(reading, arrays, format, error);
  }
  g_auto(Variables) variables = {0};
  for (guint k = 0; k < arrays->len; k++) {
    const Array *array = arrays->pdata[k];
    *LIST_ADD(variables) = (Variable){g_strdup(array->name), array->shape[0], array->shape[1], false};
  }
  const Variable *chosen = choose_variable(reading, variables, error);
  return chosen && add_dense(reading, arrays->pdata[chosen - variables.at], error);
}

static bool read_npy(Reading *reading, GError **error)
{
  g_autoptr(GPtrArray) arrays = g_ptr_array_new_with_free_func(array_free);
  return read_array(reading->source, "", arrays, error) && add_dense(reading, arrays->pdata[0], error);
}

const Format format_npy = {recognise, read_npy, false};
