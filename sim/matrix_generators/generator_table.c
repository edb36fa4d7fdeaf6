#include "matrix_generators/generator_table.h"

#include "base/limits.h"
#include "base/memory_limit.h"
#include "base/text.h"
#include "base/units.h"
#include "matrix_generators/builders.h"

#include <math.h>
#include <string.h>

typedef struct {
  const char *name;
  int dimensions, unknowns, row_length;
  double parameter; /* its default, or NAN if it takes none */
  Sparse *(*build)(const Grid *grid);
} Generator;

static const Generator generators[] = {{"poisson2d", 2, 1, 5, NAN, generate_differences},
                                       {"poisson3d", 3, 1, 7, NAN, generate_differences},
                                       {"convection2d", 2, 1, 5, 0.5, generate_differences},
                                       {"convection3d", 3, 1, 7, 0.5, generate_differences},
                                       {"fem2d", 2, 1, 7, 0, generate_simplices},
                                       {"fem3d", 3, 1, 15, 0, generate_simplices},
                                       {"elasticity3d", 3, 3, 81, 0, generate_elastic_bricks},
                                       {"elasticity3d-tet", 3, 3, 45, 0, generate_elastic_simplices},
                                       {"circuit", 1, 1, 5, 0.02, generate_circuit}};

static const Generator *find(const char *text)
{
  for (const Generator *g = generators; g < generators + G_N_ELEMENTS(generators); g++)
    if (!g_ascii_strncasecmp(text, g->name, strlen(g->name)) && text[strlen(g->name)] == ':')
      return g;
  return NULL;
}

bool generator_named(const char *text)
{
  return find(text) != NULL;
}

char *generator_list(void)
{
  GString *list = g_string_new("");
  for (size_t k = 0; k < G_N_ELEMENTS(generators); k++)
    g_string_append_printf(list, "%s%s", k > 0 ? ", " : "", generators[k].name);
  return g_string_free(list, FALSE);
}

static bool parse_grid(const Generator *g, const char *text, Grid *grid, GError **error)
{
  static const char *const forms[] = {"", "N", "N or NXxNY", "N or NXxNYxNZ"};
  g_autofree char *lower = g_ascii_strdown(text, -1);
  g_auto(GStrv) parts = text_split(lower, ":");
  g_auto(GStrv) sizes = text_split(parts[1], "x");
  const int count = (int)g_strv_length(sizes);
  *grid = (Grid){g->dimensions, {1, 1, 1}, fmax(g->parameter, 0)};
  double rows = g->unknowns;
  for (int axis = 0; axis < g->dimensions; axis++) {
    int64_t size = 0;
    if ((count != 1 && count != g->dimensions) || !text_to_integer(sizes[count == 1 ? 0 : axis], &size) || size < 1)
      return BAD_INPUT(error, "the size of %s is %s, in whole numbers from 1", g->name, forms[g->dimensions]);
    rows *= (double)size;
    grid->size[axis] = (int32_t)MIN(size, MAX_ROWS);
  }
  if (rows > MAX_ROWS || rows * g->row_length > MAX_NONZEROS)
    return BAD_INPUT(error, "that makes %.0f rows and up to %.0f nonzeros, but the limits are %d and %d", rows,
                     rows * g->row_length, MAX_ROWS, MAX_NONZEROS);
  if (parts[2] && isnan(g->parameter))
    return BAD_INPUT(error, "%s takes no second value", g->name);
  const double least = g->parameter == 0, most = g->parameter == 0 ? 1e12 : 1e6; /* a contrast has no default */
  if (parts[2] && (parts[3] || !units_parse(parts[2], UNIT_NONE, &grid->parameter, NULL) || grid->parameter < least ||
                   grid->parameter > most))
    return BAD_INPUT(error, "%s takes one second value, from %g to %g", g->name, least, most);
  return true;
}

Sparse *generate(const char *text, Footprint footprint, GError **error)
{
  const Generator *g = find(text);
  Grid grid;
  if (!parse_grid(g, text, &grid, error))
    return NULL;
  const double rows = (double)g->unknowns * grid.size[0] * grid.size[1] * grid.size[2];
  memory_expect(footprint_bytes(footprint, rows, rows * g->row_length), true);
  return memory_check(error) ? g->build(&grid) : NULL;
}
