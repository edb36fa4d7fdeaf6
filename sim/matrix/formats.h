/* Matrix files, recognised by their content. */
#pragma once

#include "matrix/source.h"
#include "matrix/sparse.h"

/* Reads a square matrix, or a vector of `vector_rows` rows if that is not 0. */
Sparse *matrix_read(Source *source, int32_t vector_rows, Footprint footprint, GError **error);

/* What the readers of the formats share. */
typedef struct {
  Source *source;
  int32_t vector_rows;
  Footprint footprint;
  Triplets triplets;
  int triangles; /* which ones entries were seen in: 1 lower, 2 upper */
} Reading;

/* Checks a header, before anything is allocated. Each entry takes at least `entry_bytes` of the file. */
bool reading_declare(Reading *reading, int64_t rows, int64_t columns, int64_t entries, int entry_bytes, GError **error);
/* Indices count from 1. */
bool reading_add(Reading *reading, int64_t row, int64_t column, double value, GError **error);
/* A whole word as a number. Also takes Fortran's 1.5D+04 and 1.5+4. */
bool parse_real(const char *word, double *value);

/* These two begin after the first line. */
bool read_matrix_market(Reading *reading, char *banner, GError **error);
bool read_harwell_boeing(Reading *reading, GError **error);
bool is_petsc(Source *source);
bool read_petsc(Reading *reading, GError **error);
