#include "matrix_formats/matlab_variables.h"

#include "base/limits.h"

#include <math.h>
#include <matio.h>

static bool is_one_struct(const matvar_t *variable)
{
  return variable->class_type == MAT_C_STRUCT && variable->rank == 2 && variable->dims[0] * variable->dims[1] == 1;
}

static void list_numeric(matvar_t *variable, const char *name, int depth, Variables *variables)
{
  if (variable->class_type >= MAT_C_SPARSE && variable->class_type <= MAT_C_UINT64 && variable->rank == 2)
    *LIST_ADD(*variables) =
        (Variable){g_strdup(name), (int64_t)MIN(variable->dims[0], INT32_MAX),
                   (int64_t)MIN(variable->dims[1], INT32_MAX), variable->class_type == MAT_C_SPARSE};
  for (unsigned k = 0; is_one_struct(variable) && depth < MATLAB_MOST_DEPTH && k < Mat_VarGetNumberOfFields(variable);
       k++) {
    matvar_t *field = Mat_VarGetStructFieldByIndex(variable, k, 0);
    g_autofree char *path = g_strconcat(name, ".", Mat_VarGetStructFieldnames(variable)[k], NULL);
    if (field)
      list_numeric(field, path, depth + 1, variables);
  }
}

static matvar_t *read_variable(mat_t *file, const char *name)
{
  g_auto(GStrv) parts = g_strsplit(name, ".", -1);
  matvar_t *variable = Mat_VarRead(file, parts[0]);
  for (GStrv part = parts + 1; variable && *part; part++)
    variable = Mat_VarGetStructFieldByName(variable, *part, 0);
  return variable;
}

/* NAN for a type that holds no numbers. */
static double value_at(enum matio_types type, const void *data, size_t k)
{
  switch (type) {
  case MAT_T_DOUBLE:
    return ((const double *)data)[k];
  case MAT_T_SINGLE:
    return ((const float *)data)[k];
  case MAT_T_INT8:
    return ((const int8_t *)data)[k];
  case MAT_T_UINT8:
    return ((const uint8_t *)data)[k];
  case MAT_T_INT16:
    return ((const int16_t *)data)[k];
  case MAT_T_UINT16:
    return ((const uint16_t *)data)[k];
  case MAT_T_INT32:
    return ((const int32_t *)data)[k];
  case MAT_T_UINT32:
    return ((const uint32_t *)data)[k];
  case MAT_T_INT64:
    return (double)((const int64_t *)data)[k];
  case MAT_T_UINT64:
    return (double)((const uint64_t *)data)[k];
  default:
    return NAN;
  }
}

/* -1 if the variable's parts do not fit each other. */
static int64_t count_entries(const matvar_t *variable, const Variable *declared)
{
  if (!variable || variable->rank != 2 || variable->dims[0] != (size_t)declared->rows ||
      variable->dims[1] != (size_t)declared->columns)
    return -1;
  if (variable->class_type != MAT_C_SPARSE)
    return variable->data || declared->rows * declared->columns == 0 ? declared->rows * declared->columns : -1;
  const mat_sparse_t *sparse = variable->data;
  if (!sparse || sparse->njc != declared->columns + 1 || sparse->jc[0] != 0)
    return -1;
  for (int64_t j = 0; j < declared->columns; j++)
    if (sparse->jc[j] > sparse->jc[j + 1])
      return -1;
  const mat_uint32_t entries = sparse->jc[declared->columns];
  return entries <= sparse->nir && entries <= sparse->ndata && (sparse->data || entries == 0) ? (int64_t)entries : -1;
}

static void write_entries(const void *data, FILE *out)
{
  const matvar_t *variable = data;
  const mat_sparse_t *sparse = variable->class_type == MAT_C_SPARSE ? variable->data : NULL;
  const size_t rows = variable->dims[0];
  const void *values = sparse ? sparse->data : variable->data;
  for (size_t j = 0; values && j < variable->dims[1]; j++) {
    for (size_t k = sparse ? sparse->jc[j] : j * rows; k < (sparse ? sparse->jc[j + 1] : (j + 1) * rows); k++) {
      const Triplet entry = {(int32_t)(sparse ? MIN(sparse->ir[k], MAX_ROWS) : k % rows), (int32_t)j,
                             value_at(variable->data_type, values, k)};
      fwrite(&entry, sizeof entry, 1, out);
    }
  }
}

static void *open_file(const char *path, Variables *variables)
{
  mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
  for (matvar_t *variable = NULL; file && (variable = Mat_VarReadNextInfo(file)) != NULL; Mat_VarFree(variable))
    if (variable->name)
      list_numeric(variable, variable->name, 0, variables);
  return file;
}

static LoadedVariable load(void *file, const Variable *declared)
{
  matvar_t *variable = read_variable(file, declared->name);
  return (LoadedVariable){variable, count_entries(variable, declared), variable && variable->isComplex};
}

const MatlabLibrary matlab_matio = {open_file, load, write_entries};
