/* A rank's part of one level of multigrid, and the V-cycle over all of them. */
#pragma once

#include "linalg/distributed_matrix.h"
#include "linalg/triangular_solve.h"

typedef struct Level {
  Rank rank; /* with the rows of this level, and the pool of the hierarchy */
  int depth;
  struct Level *coarser;
  Matrix *A;
  Factor *factor; /* of the diagonal block: its symmetric Gauss-Seidel sweep, or on the coarsest level its inverse */
  const LevelPart *part; /* in a skeleton, which has no factor */
  double *b, *x;         /* the finest level has the caller's */
  double *r;
  int32_t *injected; /* geometric: the finer level's row for each of these */
  Matrix *P;         /* algebraic: from the coarser level to this one */
  int32_t stride;    /* only every so many ranks have rows */
  LevelSize size;
} Level;

/* Sets the rank's fault unless all of the diagonal is positive. */
void level_check_diagonal(const Matrix *A);
/* a_ii if that is positive, and otherwise a number so large that the row takes no part in the cycle. A singular matrix
 * may have such rows on its coarse levels. */
double level_diagonal(const Matrix *A, int32_t i);

/* All levels take their memory from that pool. */
Level *level_finest(Matrix *A, Pool *pool);
/* It has its vectors, but no matrix yet. In a skeleton, `rows` is 1. */
Level *level_add_coarser(Level *level, int32_t rows, int64_t size);
/* For a skeleton: takes the level's part of the input, and adds all coarser levels likewise. */
void level_take_shapes(Level *level);
/* Gives it the factor (D + L) D^-1 (D + U) of the block D + L + U, with that diagonal in the place of D. */
void level_prepare_sweep(Level *level, const double *diagonal);
/* Charges for reading or writing its rows of A so many times. */
void level_charge_passes(const Level *level, double passes);
/* Finds its size. Collective. */
EsrStatus level_measure(Level *level);

/* level->r = b - A x. Collective. */
EsrStatus level_residual(Level *level, const double *b, const double *x);
/* With the factor. `out` may be `in`. */
void level_solve(const Level *level, const double *in, double *out);

/* What one kind of multigrid does on a level. All of it is collective. */
typedef struct {
  /* Improves x, which holds nothing yet if it is the `first` time. */
  EsrStatus (*smooth)(Level *level, const double *b, double *x, bool first);
  /* From level->r to the coarser level's b. */
  EsrStatus (*restrict_residual)(Level *level);
  /* Adds the coarser level's x. */
  EsrStatus (*correct)(Level *level, double *x);
} Cycle;

/* x = M^-1 b. The coarsest level is smoothed once. */
EsrStatus level_cycle(const Cycle *cycle, Level *level, const double *b, double *x);
