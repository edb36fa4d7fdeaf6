/* The 7-point Laplacian with b = A 1, both as libesr takes it and as PETSc's matrix. */
#pragma once

#include <petscksp.h>

#include <stdlib.h>

typedef struct {
  int32_t rows, *column;
  int64_t *start;
  double *value, *b, *x;
  Mat A;
} System;

static inline System build_laplacian(int side)
{
  const PetscInt n = side * side * side, stride[] = {-side * side, -side, -1, 0, 1, side, side * side};
  PetscInt first = 0, end = 0;
  System s = {0};
  MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, n, n, 7, NULL, 3, NULL, &s.A);
  MatGetOwnershipRange(s.A, &first, &end);
  const size_t rows = (size_t)(end - first);
  s = (System){(int32_t)rows,
               calloc(7 * rows, sizeof(int32_t)),
               calloc(rows + 1, sizeof(int64_t)),
               calloc(7 * rows, sizeof(double)),
               calloc(rows, sizeof(double)),
               calloc(rows, sizeof(double)),
               s.A};
  int64_t k = 0;
  for (PetscInt row = first; row < end; row++) {
    for (int o = 0; o < 7; o++) {
      const PetscInt place = o == 3 ? 0 : row / abs(stride[o]) % side + (o < 3 ? -1 : 1);
      if (place < 0 || place >= side)
        continue;
      s.column[k] = row + stride[o];
      s.value[k] = o == 3 ? 6 + 1e-3 * (row % 7) : -1; /* no two rows are alike, so libesr has to read the values */
      s.b[row - first] += s.value[k];
      MatSetValue(s.A, row, s.column[k], s.value[k], INSERT_VALUES);
      k++;
    }
    s.start[row - first + 1] = k;
  }
  MatAssemblyBegin(s.A, MAT_FINAL_ASSEMBLY);
  MatAssemblyEnd(s.A, MAT_FINAL_ASSEMBLY);
  return s;
}
