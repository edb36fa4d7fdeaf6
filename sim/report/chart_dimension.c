#include "report/chart_dimension.h"

#include "base/units.h"

#include <math.h>

Dimension *dimension_new(const char *title)
{
  Dimension *dimension = g_new(Dimension, 1);
  *dimension = (Dimension){g_strdup(title), g_ptr_array_new_with_free_func(g_free),
                           .indices = g_hash_table_new(g_str_hash, g_str_equal)};
  return dimension;
}

void dimension_free(gpointer data)
{
  Dimension *dimension = data;
  g_free(dimension->title);
  g_hash_table_unref(dimension->indices);
  g_ptr_array_unref(dimension->names);
  g_free(dimension->numbers);
  g_free(dimension->unit);
  g_free(dimension);
}

guint dimension_index(Dimension *dimension, const char *name)
{
  gpointer found = NULL;
  if (g_hash_table_lookup_extended(dimension->indices, name, NULL, &found))
    return GPOINTER_TO_UINT(found);
  const guint index = dimension->names->len;
  g_ptr_array_add(dimension->names, g_strdup(name));
  g_hash_table_insert(dimension->indices, dimension->names->pdata[index], GUINT_TO_POINTER(index));
  return index;
}

static bool parse_all(const GPtrArray *names, Unit unit, double *numbers)
{
  for (guint k = 0; k < names->len; k++)
    if (!units_parse(names->pdata[k], unit, &numbers[k], NULL))
      return false;
  return true;
}

/* The unit is the one in which the user wrote the value that is nearest to the middle of the range. */
static void adopt_unit(Dimension *dimension)
{
  double least = INFINITY, most = 0, distance = INFINITY, scale = 1;
  const char *unit = "";
  for (guint k = 0; k < dimension->names->len; k++) {
    least = dimension->numbers[k] > 0 ? fmin(least, dimension->numbers[k]) : least;
    most = fmax(most, dimension->numbers[k]);
  }
  for (guint k = 0; k < dimension->names->len; k++) {
    char *rest = NULL;
    const double written = g_ascii_strtod(dimension->names->pdata[k], &rest);
    const double off = fabs(log(dimension->numbers[k] / sqrt(least * most)));
    if (off < distance) {
      distance = off;
      scale = written / dimension->numbers[k];
      unit = rest;
    }
  }
  for (guint k = 0; k < dimension->names->len; k++)
    dimension->numbers[k] *= scale;
  dimension->unit = g_strstrip(g_strdup(g_str_has_suffix(unit, "us") ? "µs" : unit));
}

void dimension_measure(Dimension *dimension)
{
  g_autofree double *numbers = g_new(double, dimension->names->len);
  for (Unit unit = UNIT_NONE; unit <= UNIT_BYTES && !dimension->numbers; unit++)
    if (parse_all(dimension->names, unit, numbers))
      dimension->numbers = g_steal_pointer(&numbers);
  if (dimension->numbers)
    adopt_unit(dimension);
}

double dimension_position(const Dimension *dimension, guint index)
{
  return dimension->numbers ? dimension->numbers[index] : index;
}
