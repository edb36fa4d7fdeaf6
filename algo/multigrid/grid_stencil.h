/* A matrix on a grid in boxes whose entries depend only on the axes along which two neighbouring points differ. */
#pragma once

#include "multigrid/keyed_rows.h"

enum { GRID_STENCIL_VALUES = 8 };

/* Bit a of an index is set for a step along axis a. */
typedef struct {
  double value[GRID_STENCIL_VALUES];
} GridStencil;

/* From the first of a rank's rows, which lie in a box of that size. */
GridStencil grid_stencil_read(const EsrRows *rows, int32_t first_row, Triple size);
/* Whether all entries within that box are the stencil's. */
bool grid_stencil_holds(GridStencil stencil, const EsrRows *rows, int32_t first_row, Triple size);
/* The rank's rows on any grid. */
KeyedRows grid_stencil_rows(GridStencil stencil, const Boxes *boxes, int rank, Pool *pool);

/* How many levels there are, of those wanted: each halves all boxes along all axes that the grid has. */
int grid_levels(const Boxes *boxes, int wanted);
Boxes grid_halved(Boxes boxes);
