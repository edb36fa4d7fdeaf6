#include "matrix_generators/generate.h"

#include "base/limits.h"
#include "base/memory_limit.h"
#include "base/text.h"
#include "base/units.h"

#include <math.h>
#include <string.h>

double generator_noise(uint64_t key)
{
  key = (key + 1) * 0x9E3779B97F4A7C15U; /* SplitMix64 */
  key = (key ^ key >> 30) * 0xBF58476D1CE4E5B9U;
  key = (key ^ key >> 27) * 0x94D049BB133111EBU;
  return ldexp((double)((key ^ key >> 31) >> 11), -53);
}

/* The Laplacian, plus upwind convection along every axis with the cell Peclet number `parameter`. */
static Sparse *differences(const Grid *grid)
{
  const int32_t stride[] = {1, grid->size[0], grid->size[0] * grid->size[1]}, n = stride[2] * grid->size[2];
  g_assert(grid->dimensions <= 3);
  Sparse *a = sparse_new(n, n, (int64_t)n * (2 * grid->dimensions + 1));
  int64_t k = 0;
  for (int32_t i = 0; i < n; i++) {
    const int32_t place[] = {i % stride[1], i % stride[2] / stride[1], i / stride[2]};
    for (int side = -grid->dimensions; side <= grid->dimensions; side++) {
      const int axis = side == 0 ? 0 : ABS(side) - 1, step = (side > 0) - (side < 0);
      const int32_t neighbour = place[axis] + step;
      if (neighbour < 0 || neighbour >= grid->size[axis])
        continue;
      a->column[k] = i + step * stride[axis];
      a->value[k++] = side == 0 ? grid->dimensions * (2 + grid->parameter) : -1 - (side < 0 ? grid->parameter : 0);
    }
    a->start[i + 1] = k;
  }
  return a;
}

static void add_resistor(Triplets *triplets, int32_t i, int32_t j, uint64_t key)
{
  const double noise = generator_noise(key), conductance = 0.1 + 10 * noise * noise * noise;
  triplets_add(triplets, i, i, conductance);
  triplets_add(triplets, j, j, conductance);
  triplets_add(triplets, i, j, -conductance);
}

/* Resistors on a square mesh, with a tenth of the vertical ones missing, one node in a thousand tied to ground, and a
 * wire to anywhere from the share `parameter` of the nodes. */
static Sparse *circuit(const Grid *grid)
{
  const int32_t n = grid->size[0], width = (int32_t)ceil(sqrt(n));
  g_auto(Triplets) triplets = {.rows = n, .columns = n, .mirror = 1};
  for (int32_t i = 0; i < n; i++) {
    const uint64_t key = 8 * (uint64_t)i;
    if (i == 0 || generator_noise(key) < 0.001)
      triplets_add(&triplets, i, i, 1);
    if (i % width > 0)
      add_resistor(&triplets, i, i - 1, key + 1);
    if (i >= width && (i % width == 0 || generator_noise(key + 2) < 0.9))
      add_resistor(&triplets, i, i - width, key + 3);
    if (i > 0 && generator_noise(key + 4) < grid->parameter)
      add_resistor(&triplets, i, (int32_t)(generator_noise(key + 5) * i), key + 6);
  }
  return sparse_from_triplets(&triplets);
}

typedef struct {
  const char *name;
  int dimensions, unknowns, row_length;
  double parameter; /* its default, or NAN if it takes none */
  Sparse *(*build)(const Grid *grid);
} Generator;

static const Generator generators[] = {{"poisson2d", 2, 1, 5, NAN, differences},
                                       {"poisson3d", 3, 1, 7, NAN, differences},
                                       {"convection2d", 2, 1, 5, 0.5, differences},
                                       {"convection3d", 3, 1, 7, 0.5, differences},
                                       {"fem2d", 2, 1, 7, 0, generate_simplices},
                                       {"fem3d", 3, 1, 15, 0, generate_simplices},
                                       {"elasticity3d", 3, 3, 81, 0, generate_elastic_bricks},
                                       {"elasticity3d-tet", 3, 3, 45, 0, generate_elastic_simplices},
                                       {"circuit", 1, 1, 5, 0.02, circuit}};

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
