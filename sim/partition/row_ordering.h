/* Orders of a matrix's rows. Each lists, for every new place, the row that goes there. */
#pragma once

#include "matrix/sparse.h"

/* The pattern of A + A', without the diagonal. */
typedef struct {
  int32_t vertices;
  int32_t *start, *neighbour;
} Adjacency;

Adjacency adjacency_of(const Sparse *A);
void adjacency_clear(Adjacency *graph);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Adjacency, adjacency_clear)

int32_t *order_at_random(int32_t rows, uint32_t seed);
/* Reverse Cuthill-McKee, one component after another. */
int32_t *order_by_levels(const Adjacency *graph);
int32_t *order_invert(const int32_t *order, int32_t rows);

/* Rows and columns alike. */
Sparse *sparse_reordered(const Sparse *a, const int32_t *order);
/* Frees `vector`. */
double *vector_reorder(double *vector, const int32_t *order, int32_t rows);
