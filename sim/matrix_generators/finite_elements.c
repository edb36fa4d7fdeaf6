/* Finite elements on a sheared grid: diffusion or linear elasticity, on simplices or bricks. Each cell's material is
 * between 1 and 10 times as stiff as the softest, so that no coupling cancels by symmetry; or, if the grid has a
 * parameter, up to that many times, evenly on a log scale. */
#include "matrix_generators/builders.h"

#include "base/progress_bar.h"

#include <math.h>
#include <string.h>

enum { CORNERS = 8, STENCIL = 27, MOST_UNKNOWNS = 3 };
static const double shear = 0.2, lame_lambda = 1.5, lame_mu = 1; /* Poisson's ratio is 0.3 */

/* The stiffness between unknown u of corner a and unknown v of corner b. Bit d of a corner is its position on axis d.
 */
typedef struct {
  int unknowns;
  double k[CORNERS][CORNERS][MOST_UNKNOWNS][MOST_UNKNOWNS];
} Cell;

/* Adds one quadrature point, from the gradients of the shape functions on the unit cell. */
static void add_point(Cell *cell, int dimensions, double (*unit)[3], double weight)
{
  double g[CORNERS][3] = {0};
  for (int a = 0; a < CORNERS; a++)
    for (int d = 0; d < dimensions; d++)
      g[a][d] = unit[a][d] + shear * (unit[a][0] + unit[a][1] + unit[a][2] - unit[a][d]) / (d + 1);
  for (int a = 0; a < CORNERS; a++) {
    for (int b = 0; b < CORNERS; b++) {
      const double dot = g[a][0] * g[b][0] + g[a][1] * g[b][1] + g[a][2] * g[b][2];
      for (int u = 0; u < cell->unknowns; u++)
        for (int v = 0; v < cell->unknowns; v++)
          cell->k[a][b][u][v] += weight * (cell->unknowns == 1 ? dot
                                                               : lame_lambda * (g[a][u] * g[b][v]) +
                                                                     lame_mu * (g[a][v] * g[b][u] + (u == v) * dot));
    }
  }
}

/* Kuhn's simplices: one for each order in which a path from the first corner to the last can take the axes. */
static Cell simplex_cell(int dimensions, int unknowns)
{
  static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};
  const int count = dimensions == 2 ? 2 : 6;
  Cell cell = {.unknowns = unknowns};
  for (int s = 0; s < count; s++) {
    double gradient[CORNERS][3] = {0};
    for (int step = 0, corner = 0; step < dimensions && step < 3; step++) {
      const int axis = orders[s][step];
      gradient[corner][axis] = -1;
      corner |= 1 << axis;
      gradient[corner][axis] = 1;
    }
    add_point(&cell, dimensions, gradient, 1.0 / count);
  }
  return cell;
}

/* Trilinear elements, with Gauss's eight points. */
static Cell brick_cell(void)
{
  const double near = 0.5 + 0.5 / sqrt(3);
  Cell cell = {.unknowns = 3};
  for (int point = 0; point < CORNERS; point++) {
    double gradient[CORNERS][3];
    for (int a = 0; a < CORNERS; a++) {
      for (int d = 0; d < 3; d++) {
        gradient[a][d] = a >> d & 1 ? 1 : -1;
        for (int other = 1; other < 3; other++)
          gradient[a][d] *= (a ^ point) >> (d + other) % 3 & 1 ? 1 - near : near;
      }
    }
    add_point(&cell, 3, gradient, 1.0 / CORNERS);
  }
  return cell;
}

/* Without pow(), whose last bit depends on the library. */
static double stiffness_of(const Grid *grid, double noise)
{
  if (grid->parameter == 0)
    return 1 + 9 * noise;
  int exponent = 0;
  const double fraction = frexp(grid->parameter, &exponent), octaves = noise * (exponent - 2 + 2 * fraction);
  return ldexp(1 + (octaves - floor(octaves)), (int)floor(octaves));
}

/* Sums a grid point's cells in their global order, which keeps the matrix exactly symmetric. */
static void gather_stencil(const Grid *grid, const Cell *cell, const int32_t *at, int u,
                           double (*stencil)[MOST_UNKNOWNS])
{
  const int corners = 1 << grid->dimensions;
  memset(stencil, 0, STENCIL * sizeof *stencil);
  for (int a = corners - 1; a >= 0; a--) {
    uint64_t key = 0;
    for (int d = 0; d < 3; d++)
      key = key * (uint64_t)(grid->size[d] + 1) + (uint64_t)(at[d] + 1 - (a >> d & 1));
    const double stiffness = stiffness_of(grid, generator_noise(key));
    for (int b = 0; b < corners; b++) {
      const int offset =
          STENCIL / 2 + ((b & 1) - (a & 1)) + 3 * ((b >> 1 & 1) - (a >> 1 & 1)) + 9 * ((b >> 2) - (a >> 2));
      for (int v = 0; v < cell->unknowns; v++)
        stencil[offset][v] += stiffness * cell->k[a][b][u][v];
    }
  }
}

static Sparse *assemble(const Grid *grid, const Cell *cell, int neighbours)
{
  const int32_t *size = grid->size, unknowns = cell->unknowns, n = size[0] * size[1] * size[2] * unknowns;
  Sparse *a = sparse_new(n, n, (int64_t)n * neighbours * unknowns);
  int64_t k = 0;
  for (int32_t i = 0; i < n; i++) {
    const int32_t point = i / unknowns, at[] = {point % size[0], point / size[0] % size[1], point / size[0] / size[1]};
    double stencil[STENCIL][MOST_UNKNOWNS];
    gather_stencil(grid, cell, at, i % unknowns, stencil);
    for (int offset = 0; offset < STENCIL; offset++) {
      const int32_t x = at[0] + offset % 3 - 1, y = at[1] + offset / 3 % 3 - 1, z = at[2] + offset / 9 - 1;
      if (x < 0 || y < 0 || z < 0 || x >= size[0] || y >= size[1] || z >= size[2])
        continue;
      for (int v = 0; v < unknowns; v++) {
        a->column[k] = ((z * size[1] + y) * size[0] + x) * unknowns + v;
        a->value[k] = stencil[offset][v];
        k += a->value[k] != 0;
      }
    }
    a->start[i + 1] = k;
    progress_update((double)i / n, NULL);
  }
  return a;
}

Sparse *generate_simplices(const Grid *grid)
{
  const Cell cell = simplex_cell(grid->dimensions, 1);
  return assemble(grid, &cell, grid->dimensions == 2 ? 7 : 15);
}

Sparse *generate_elastic_simplices(const Grid *grid)
{
  const Cell cell = simplex_cell(3, 3);
  return assemble(grid, &cell, 15);
}

Sparse *generate_elastic_bricks(const Grid *grid)
{
  const Cell cell = brick_cell();
  return assemble(grid, &cell, STENCIL);
}
