/* The entries in the rows of one point of a generator's grid, as the generator makes them. */
#pragma once

#include "matrix_generators/generator_table.h"

enum { MOST_STENCIL_ENTRIES = 27 * 3 * 3 };

/* In the row of one unknown, for the column of another at a point so far away. */
typedef struct {
  int row, column;
  int offset[3];
} StencilEntry;

typedef struct {
  bool symmetric;
  int count;
  StencilEntry at[MOST_STENCIL_ENTRIES];
} Stencil;

/* The generator's matrix on three points along each axis, or on as many as the grid has. */
Sparse *stencil_matrix(MatrixSpec spec);
Stencil stencil_of(MatrixSpec spec);
