#include "matrix_generators/generator_table.h"

#include "base/limits.h"
#include "base/memory_limit.h"
#include "base/text.h"
#include "base/units.h"
#include "matrix_generators/builders.h"

#include <math.h>
#include <string.h>

static const Generator generators[] = {{"poisson2d", 2, 1, 5, true, NAN, generate_differences},
                                       {"poisson3d", 3, 1, 7, true, NAN, generate_differences},
                                       {"hpcg", 3, 1, 27, true, NAN, generate_hpcg},
                                       {"convection2d", 2, 1, 5, false, 0.5, generate_differences},
                                       {"convection3d", 3, 1, 7, false, 0.5, generate_differences},
                                       {"fem2d", 2, 1, 7, false, 0, generate_simplices},
                                       {"fem3d", 3, 1, 15, false, 0, generate_simplices},
                                       {"elasticity3d", 3, 3, 81, false, 0, generate_elastic_bricks},
                                       {"elasticity3d-tet", 3, 3, 45, false, 0, generate_elastic_simplices},
                                       {"circuit", 1, 1, 5, false, 0.02, generate_circuit}};

const Generator *generator_find(const char *text)
{
  for (const Generator *g = generators; g < generators + G_N_ELEMENTS(generators); g++)
    if (!g_ascii_strncasecmp(text, g->name, strlen(g->name)) && text[strlen(g->name)] == ':')
      return g;
  return NULL;
}

bool generator_named(const char *text)
{
  return generator_find(text) != NULL;
}

char *generator_list(void)
{
  GString *list = g_string_new("");
  for (size_t k = 0; k < G_N_ELEMENTS(generators); k++)
    g_string_append_printf(list, "%s%s", k > 0 ? ", " : "", generators[k].name);
  return g_string_free(list, FALSE);
}

bool matrix_spec_repeat(MatrixSpec *spec, const int32_t repeats[3], GError **error)
{
  for (int axis = 0; axis < 3; axis++) {
    const int64_t size = (int64_t)spec->grid.size[axis] * repeats[axis];
    if (size > MAX_AXIS_POINTS)
      return BAD_INPUT(error, "that makes %" G_GINT64_FORMAT " points along one axis, but the limit is %d", size,
                       MAX_AXIS_POINTS);
    spec->grid.size[axis] = (int32_t)size;
  }
  return true;
}

bool matrix_spec_parse(const char *text, MatrixSpec *spec, GError **error)
{
  static const char *const forms[] = {"", "N", "N or NXxNY", "N or NXxNYxNZ"};
  const Generator *g = generator_find(text);
  g_autofree char *lower = g_ascii_strdown(text, -1);
  g_auto(GStrv) parts = text_split(lower, ":");
  g_auto(GStrv) sizes = text_split(parts[1], "x");
  const int count = (int)g_strv_length(sizes);
  *spec = (MatrixSpec){g, {g->dimensions, {1, 1, 1}, fmax(g->parameter, 0)}};
  Grid *grid = &spec->grid;
  for (int axis = 0; axis < g->dimensions; axis++) {
    int64_t size = 0;
    if ((count != 1 && count != g->dimensions) || !text_to_integer(sizes[count == 1 ? 0 : axis], &size) || size < 1)
      return BAD_INPUT(error, "the size of %s is %s, in whole numbers from 1", g->name, forms[g->dimensions]);
    if (size > MAX_AXIS_POINTS)
      return BAD_INPUT(error, "the limit is %d points along one axis", MAX_AXIS_POINTS);
    grid->size[axis] = (int32_t)size;
  }
  if (parts[2] && isnan(g->parameter))
    return BAD_INPUT(error, "%s takes no second value", g->name);
  const double least = g->parameter == 0, most = g->parameter == 0 ? 1e12 : 1e6; /* a contrast has no default */
  if (parts[2] && (parts[3] || !units_parse(parts[2], UNIT_NONE, &grid->parameter, NULL) || grid->parameter < least ||
                   grid->parameter > most))
    return BAD_INPUT(error, "%s takes one second value, from %g to %g", g->name, least, most);
  return true;
}

bool matrix_spec_is_within_limits(MatrixSpec spec)
{
  return matrix_spec_rows(spec) <= MAX_ROWS && matrix_spec_rows(spec) * spec.generator->row_length <= MAX_NONZEROS;
}

Sparse *generate(MatrixSpec spec, Footprint footprint, GError **error)
{
  const double rows = matrix_spec_rows(spec), entries = rows * spec.generator->row_length;
  if (!matrix_spec_is_within_limits(spec)) {
    error_set(error, EXIT_BAD_INPUT,
              "that makes %.0f rows and up to %.0f nonzeros, but the limits of real arithmetic are %d and %d; "
              "[simulation] mode = skeleton takes larger grids, with partition = boxes or rows",
              rows, entries, MAX_ROWS, MAX_NONZEROS);
    return NULL;
  }
  memory_expect(footprint_bytes(footprint, rows, entries), true);
  return memory_check(error) ? spec.generator->build(&spec.grid) : NULL;
}
