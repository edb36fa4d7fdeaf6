/* MATLAB's version 7.3. A dense array is a dataset with its dimensions reversed. A sparse one is a group with the
 * attribute MATLAB_sparse, which counts its rows, and with the datasets jc, ir and data of compressed columns. Any
 * other group is a struct. Writers differ in how they store the text of MATLAB_class, and some leave it out. */
#include "matrix_formats/matlab_variables.h"

#include "base/limits.h"

#include <hdf5.h>

typedef struct {
  int64_t rows, columns;
  int64_t *starts, *indices; /* NULL if it is dense */
  double *values;
} Array;

typedef struct {
  const char *prefix;
  int depth;
  Variables *variables;
} Listing;

static bool read_integer(hid_t object, const char *name, int64_t *value)
{
  const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
  return H5Sget_simple_extent_npoints(H5Aget_space(attribute)) == 1 && H5Aread(attribute, H5T_NATIVE_INT64, value) >= 0;
}

/* Text is stored as integers too, and so are objects. */
static bool holds_numbers(hid_t object)
{
  const hid_t attribute = H5Aopen(object, "MATLAB_class", H5P_DEFAULT), type = H5Aget_type(attribute);
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(H5Aget_space(attribute)) != 1)
    return true;
  char *name = g_malloc0(H5Tget_size(type) + 1);
  H5Aread(attribute, type, H5Tis_variable_str(type) > 0 ? (void *)&name : name);
  return name && g_regex_match_simple("^(double|single|logical|u?int\\d+) *$", name, G_REGEX_RAW, 0);
}

static int64_t length_of(hid_t group, const char *name)
{
  return MAX(H5Sget_simple_extent_npoints(H5Dget_space(H5Dopen2(group, name, H5P_DEFAULT))), 0);
}

static void list_dataset(hid_t dataset, const char *name, Variables *variables)
{
  const H5T_class_t type = H5Tget_class(H5Dget_type(dataset));
  const hid_t space = H5Dget_space(dataset);
  const int rank = H5Sget_simple_extent_ndims(space);
  hsize_t sizes[2] = {1, 1};
  int64_t empty = 0;
  if ((type != H5T_FLOAT && type != H5T_INTEGER && type != H5T_COMPOUND) || rank < 0 || rank > 2 ||
      (read_integer(dataset, "MATLAB_empty", &empty) && empty))
    return;
  H5Sget_simple_extent_dims(space, sizes + (rank == 1), NULL);
  *LIST_ADD(*variables) =
      (Variable){g_strdup(name), (int64_t)MIN(sizes[1], INT32_MAX), (int64_t)MIN(sizes[0], INT32_MAX), false};
}

/* Links to other files are not followed. */
static herr_t list_member(hid_t group, const char *member, const H5L_info_t *link, void *data)
{
  const Listing *listing = data;
  if (link->type != H5L_TYPE_HARD || *member == '#')
    return 0;
  const hid_t object = H5Oopen(group, member, H5P_DEFAULT);
  g_autofree char *name = g_strconcat(listing->prefix, member, NULL);
  g_autofree char *prefix = g_strconcat(name, ".", NULL);
  int64_t rows = 0;
  if (H5Iget_type(object) == H5I_DATASET) {
    if (holds_numbers(object))
      list_dataset(object, name, listing->variables);
  } else if (read_integer(object, "MATLAB_sparse", &rows)) {
    *LIST_ADD(*listing->variables) =
        (Variable){g_strdup(name), CLAMP(rows, 0, INT32_MAX), CLAMP(length_of(object, "jc") - 1, 0, INT32_MAX), true};
  } else if (listing->depth < MATLAB_MOST_DEPTH) {
    H5Literate(object, H5_INDEX_NAME, H5_ITER_INC, NULL, list_member,
               &(Listing){prefix, listing->depth + 1, listing->variables});
  }
  return 0;
}

static void *open_file(const char *path, Variables *variables)
{
  const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
  H5Literate(file, H5_INDEX_NAME, H5_ITER_INC, NULL, list_member, &(Listing){"", 0, variables});
  return g_memdup2(&file, sizeof file);
}

/* Of at least `least` elements of 8 bytes. NULL if that cannot be had. */
static void *read_all(hid_t dataset, hid_t type, int64_t least)
{
  const hssize_t count = H5Sget_simple_extent_npoints(H5Dget_space(dataset));
  void *data = count >= least ? g_try_malloc0_n((size_t)count + 1, sizeof(int64_t)) : NULL;
  return data && H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data) >= 0 ? data : NULL;
}

/* Returns the number of entries, or -1. A matrix without any has only jc. */
static int64_t read_pattern(hid_t group, Array *array)
{
  array->starts = read_all(H5Dopen2(group, "jc", H5P_DEFAULT), H5T_NATIVE_INT64, array->columns + 1);
  if (!array->starts || array->starts[0] != 0)
    return -1;
  for (int64_t j = 0; j < array->columns; j++)
    if (array->starts[j] > array->starts[j + 1])
      return -1;
  const int64_t entries = array->starts[array->columns];
  array->indices = read_all(H5Dopen2(group, "ir", H5P_DEFAULT), H5T_NATIVE_INT64, entries);
  return array->indices || entries == 0 ? entries : -1;
}

static LoadedVariable load(void *file, const Variable *variable)
{
  g_autofree char *path = g_strdelimit(g_strdup(variable->name), ".", '/');
  const hid_t object = H5Oopen(*(const hid_t *)file, path, H5P_DEFAULT);
  const hid_t values = variable->sparse ? H5Dopen2(object, "data", H5P_DEFAULT) : object;
  Array *array = g_memdup2(&(Array){variable->rows, variable->columns, .starts = NULL}, sizeof *array);
  const int64_t entries = variable->sparse ? read_pattern(object, array) : variable->rows * variable->columns;
  if (H5Tget_class(H5Dget_type(values)) == H5T_COMPOUND)
    return (LoadedVariable){array, entries, true};
  array->values = entries > 0 ? read_all(values, H5T_NATIVE_DOUBLE, entries) : NULL;
  return (LoadedVariable){array, array->values || entries == 0 ? entries : -1, false};
}

static void write_entries(const void *data, FILE *out)
{
  const Array *array = data;
  const int64_t *starts = array->starts, rows = array->rows;
  for (int64_t j = 0; j < array->columns; j++) {
    for (int64_t k = starts ? starts[j] : j * rows; k < (starts ? starts[j + 1] : (j + 1) * rows); k++) {
      const Triplet entry = {(int32_t)(starts ? CLAMP(array->indices[k], -1, MAX_ROWS) : k % rows), (int32_t)j,
                             array->values[k]};
      fwrite(&entry, sizeof entry, 1, out);
    }
  }
}

const MatlabLibrary matlab_hdf5 = {open_file, load, write_entries};
