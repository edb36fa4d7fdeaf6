/* A skeleton runs the solver for its work and its message sizes alone.
 *
 * Each row that a rank stores then stands for a class of the matrix's rows that all go to the same ranks, and
 * EsrInput.weights has their number. Copies are placed, held and fetched class by class. All vectors are zero, and an
 * exchange moves nothing. There is no matrix: what its kernels would take is part of the input. */
#pragma once

#include "linalg/halo_exchange.h"

/* Of a rank's rows. */
typedef struct {
  double rows, entries;
  double coupled_rows, coupling_entries; /* outside the diagonal block */
  double lower, upper;                   /* the block's entries below and above its diagonal */
} MatrixCounts;

typedef struct {
  MatrixCounts counts;
  EsrWork block, coupling;      /* a product with each part, but for reading x */
  double bytes, coupling_bytes; /* all that matrix_load() keeps; and what another plan of the coupling product takes */
} MatrixCost;

/* Of the factors of its diagonal block. */
typedef struct {
  EsrWork set_up, solve;
  double bytes;
  Fault fault;
} FactorCost;

typedef struct {
  Channels needs;
  MatrixCost cost;
} RankShape;

/* A rank's part of one level of multigrid. On the finest, A is that of `shapes`. */
typedef struct {
  RankShape A;
  RankShape P; /* from the next level, if it is algebraic */
  EsrWork solve;
  double factor_bytes;
} LevelPart;

/* What a real set-up took to go from a level to the next. */
typedef struct {
  EsrWork per_entry; /* of a rank's rows of A */
  int exchanges, reductions;
  double width; /* all that the exchanges carry, against one exchange of A's */
} CoarseningCost;

typedef struct {
  int32_t stride;   /* only every so many ranks have rows */
  LevelPart *parts; /* for each of those */
  CoarseningCost coarsening;
} LevelLayout;

struct EsrSkeleton {
  const RankShape *shapes; /* for each rank */
  int level_count;
  const LevelLayout *levels;
  /* Exact or by IC(0), of a matrix that is known to be `definite` or not. Any thread may call it. */
  FactorCost (*factor)(void *context, int rank, bool exact, bool definite);
  void *context;
};
