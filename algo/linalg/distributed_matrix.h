/* A rank's block of rows of a distributed matrix. */
#pragma once

#include "linalg/skeleton.h"
#include "linalg/spmv.h"

/* What may be assumed of a matrix. A symmetric one may still turn out to be positive definite. */
typedef enum { MATRIX_GENERAL, MATRIX_SYMMETRIC, MATRIX_DEFINITE } Symmetry;

typedef struct {
  Rank *rank;
  Symmetry symmetry;
  const MatrixCost *cost; /* in a skeleton, which has none of the next three; otherwise NULL */
  Csr block;              /* the diagonal block */
  Csr coupling;           /* the rest, without empty rows; its columns index `ghosts` */
  int32_t *coupled_row;   /* the block's row for each row of `coupling` */
  LocalProduct block_product, coupling_product;
  Halo halo;
  double *ghosts;
  double bytes; /* of a real one, before it is connected */
} Matrix;

/* Reads this rank's rows into memory of its own. A skeleton takes its shape instead. */
Matrix *matrix_load(Rank *rank, const EsrRows *rows, Symmetry symmetry);
/* Tells lost ranks who needs their rows. Collective. */
EsrStatus matrix_connect(Matrix *A);
/* The same for a matrix that is new on all ranks. */
EsrStatus matrix_connect_all(Matrix *A);
/* For a skeleton. It keeps the shape, and charges nothing. */
Matrix *matrix_of_shape(Rank *rank, const RankShape *shape, Symmetry symmetry);
/* The reverse. The shape's channels are the matrix's. */
RankShape matrix_shape(const Matrix *A);
/* Of this rank's rows. */
double matrix_entries(const Matrix *A);

/* y = A x, collectively. Outside SCOPE_ALL only the lost ranks f get a result, from the survivors s and themselves:
 * A_fs x_s for SCOPE_SURVIVORS_TO_LOST, A_ff x_f for SCOPE_AMONG_LOST, and the sum for SCOPE_TO_LOST. */
EsrStatus matrix_multiply(Matrix *A, Scope scope, const double *x, double *y);
/* The same through a halo that carries more than A's own. `coupling` is the product that finds A's part in `ghosts`. */
EsrStatus matrix_multiply_through(const Matrix *A, const Halo *halo, Scope scope, const LocalProduct *coupling,
                                  double *ghosts, const double *x, double *y);
/* y = A' x, collectively. A may have other rows than columns; its rank's rows are then its own columns. */
EsrStatus matrix_multiply_transposed(Matrix *A, const double *x, double *y);
/* y = (the diagonal block) x */
void matrix_multiply_block(const Matrix *A, const double *x, double *y);

/* The channels on which a rank receives the columns that its rows have outside its own range. Also gives those
 * columns, in ascending order. */
Channels matrix_needs(const Rank *rank, Pool *pool, const EsrRows *rows, int32_t **columns, int32_t *count);
