#include "skeleton/stencil.h"

Sparse *stencil_matrix(MatrixSpec spec)
{
  for (int axis = 0; axis < 3; axis++)
    spec.grid.size[axis] = MIN(spec.grid.size[axis], 3);
  return spec.generator->build(&spec.grid);
}

Stencil stencil_of(MatrixSpec spec)
{
  g_autoptr(Sparse) own = stencil_matrix(spec);
  Stencil stencil = {.symmetric = sparse_symmetrize(own, &(Triplet){0})};
  const int dimensions = spec.grid.dimensions, unknowns = spec.generator->unknowns;
  const Grid around = {dimensions, {3, 3, dimensions == 3 ? 3 : 1}, spec.grid.parameter};
  g_autoptr(Sparse) a = spec.generator->build(&around);
  const int32_t middle = a->rows / unknowns / 2;
  for (int row = 0; row < unknowns; row++) {
    for (int64_t k = a->start[middle * unknowns + row]; k < a->start[middle * unknowns + row + 1]; k++) {
      const int32_t point = a->column[k] / unknowns;
      stencil.at[stencil.count++] = (StencilEntry){
          row, a->column[k] % unknowns, {point % 3 - 1, point / 3 % 3 - 1, dimensions == 3 ? point / 9 - 1 : 0}};
    }
  }
  return stencil;
}
