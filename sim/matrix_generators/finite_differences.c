#include "matrix_generators/builders.h"

/* The Laplacian, plus upwind convection along every axis with the cell Peclet number `parameter`. */
Sparse *generate_differences(const Grid *grid)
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

/* The HPCG benchmark's: 26 on the diagonal, and -1 for each of up to 26 neighbours. */
Sparse *generate_hpcg(const Grid *grid)
{
  const int32_t *size = grid->size, n = size[0] * size[1] * size[2];
  Sparse *a = sparse_new(n, n, (int64_t)n * 27);
  int64_t k = 0;
  for (int32_t i = 0; i < n; i++) {
    const int32_t at[] = {i % size[0], i / size[0] % size[1], i / size[0] / size[1]};
    for (int32_t z = MAX(at[2] - 1, 0); z < MIN(at[2] + 2, size[2]); z++) {
      for (int32_t y = MAX(at[1] - 1, 0); y < MIN(at[1] + 2, size[1]); y++) {
        for (int32_t x = MAX(at[0] - 1, 0); x < MIN(at[0] + 2, size[0]); x++, k++) {
          a->column[k] = (z * size[1] + y) * size[0] + x;
          a->value[k] = a->column[k] == i ? 26 : -1;
        }
      }
    }
    a->start[i + 1] = k;
  }
  return a;
}
