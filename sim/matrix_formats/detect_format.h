/* Files of matrices and vectors, recognised by their content. */
#pragma once

#include "base/warnings.h"
#include "matrix/memory_footprint.h"
#include "matrix_formats/input_stream.h"

typedef enum { ROLE_MATRIX, ROLE_RHS, ROLE_GUESS } Role;

typedef struct {
  Role role;
  int32_t rows;       /* of a vector */
  const char *member; /* of an archive, or a variable; NULL leaves the choice to the names */
  Footprint footprint;
} Request;

/* What a file showed on the way. */
typedef struct {
  Warnings warnings;
  bool has_rhs; /* beside its matrix */
} Remarks;

/* A square matrix, or a vector as one column or one row. */
Sparse *matrix_read(Source *source, Request request, Remarks *remarks, GError **error);
