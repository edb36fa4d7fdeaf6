/* The grid of a scenario whose matrix comes from a generator, and its boxes. */
#pragma once

#include "matrix_generators/generator_table.h"
#include "partition/choose_boxes.h"

typedef struct {
  MatrixSpec spec; /* of the whole grid */
  Boxes boxes;     /* one box, unless the partition is into boxes */
} GridLayout;

/* Whether the matrix is that of a generator with a grid. */
bool grid_layout_exists(const Scenario *scenario);
/* Refuses any other matrix. */
bool grid_layout_read(const Scenario *scenario, GridLayout *layout, GError **error);
/* The rank that owns a row. */
int32_t grid_layout_owner(const GridLayout *layout, int32_t row);
/* "hpcg:64x64x64 cut into 8x8x8 boxes" */
char *grid_layout_text(GridLayout grid);
