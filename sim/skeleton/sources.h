/* The three ways to a skeleton. The classes of rows are exact in each, unless a matrix is refined. */
#pragma once

#include "matrix_generators/generator_table.h"
#include "runtime/boxes.h"
#include "skeleton/nested_dissection.h"
#include "skeleton/skeleton.h"

/* These two build no more of the matrix than a few small boxes. The second cuts all rows evenly, box after box:
 * with one box for `partition = rows`, and with any after rebalancing. */
Skeleton *skeleton_of_boxes(MatrixSpec spec, Boxes boxes);
Skeleton *skeleton_of_slabs(MatrixSpec spec, Boxes boxes, int32_t ranks);
/* Gives a skeleton of that grid the levels of geometric multigrid, if the boxes can have so many. */
void skeleton_add_grids(Skeleton *skeleton, MatrixSpec spec, Boxes boxes, int levels);
/* The box with the points of so many consecutive rows: some planes, some lines, or a part of one. */
Extent slab_as_box(MatrixSpec spec, double rows);

/* The same mesh with `factor` times the points along each axis. */
typedef struct {
  int32_t factor, dimensions;
} Refinement;

/* The input must outlast it. `order` has the user's number of each row, or is NULL. */
Skeleton *skeleton_of_matrix(const EsrInput *input, int32_t ranks, const int32_t *order, Refinement refinement);
