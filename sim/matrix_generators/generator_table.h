/* Matrices from a name and a size, like poisson3d:64. */
#pragma once

#include "matrix/memory_footprint.h"
#include "matrix_generators/grid.h"

/* In two or three dimensions, a row's entries lie at the same offsets from its point everywhere, and at most one point
 * away along each axis. One dimension means that there is no grid. */
typedef struct {
  const char *name;
  int dimensions, unknowns, row_length;
  bool is_uniform;  /* it is symmetric, and has the same values at all points */
  double parameter; /* its default, or NAN if it takes none */
  Sparse *(*build)(const Grid *grid);
} Generator;

/* All that it takes to build a matrix. */
typedef struct {
  const Generator *generator;
  Grid grid;
} MatrixSpec;

/* Whether the text begins with a generator's name and a colon. */
bool generator_named(const char *text);
/* That generator, or NULL. */
const Generator *generator_find(const char *text);
/* For messages. */
char *generator_list(void);

/* The errors of these give only the cause. */
bool matrix_spec_parse(const char *text, MatrixSpec *spec, GError **error);
/* Makes the grid so many times as long on each axis. */
bool matrix_spec_repeat(MatrixSpec *spec, const int32_t repeats[3], GError **error);
/* Those of real arithmetic. */
bool matrix_spec_is_within_limits(MatrixSpec spec);
/* Refuses a matrix that is not. */
Sparse *generate(MatrixSpec spec, Footprint footprint, GError **error);

static inline double matrix_spec_rows(MatrixSpec spec)
{
  return (double)spec.generator->unknowns * spec.grid.size[0] * spec.grid.size[1] * spec.grid.size[2];
}
