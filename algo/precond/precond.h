/* A preconditioner M: apply its inverse, and recover a lost residual from it. */
#pragma once

#include "multigrid/level.h"

typedef struct Precond Precond;

/* Solves systems in a preconditioner's own matrix B, to the inner tolerance. The solves are collective. */
typedef struct {
  void *(*create)(Matrix *B, Pool *pool);
  EsrStatus (*solve)(void *solver, const double *w, double *x);
  /* B_ff x_f = w among the lost ranks. `blocks` may be NULL, or a factorisation of B to use again. */
  EsrStatus (*solve_lost_rows)(Matrix *B, Precond *blocks, const double *w, double *x);
} InnerSolver;

struct Precond {
  const PrecondType *type;
  Matrix *A;
  const InnerSolver *inner; /* may be NULL for a type that couples no ranks */
  Matrix *matrix;           /* M or its inverse, where one of them couples ranks */
  Level *levels;            /* of multigrid, from the finest */
  void *data;               /* the type's own */
};

/* What a rank keeps of a preconditioner. */
typedef enum {
  HOLDS_NOTHING, /* M = I */
  HOLDS_DIAGONAL,
  HOLDS_INCOMPLETE_FACTOR, /* IC(0) of its diagonal block of A */
  HOLDS_EXACT_FACTOR,      /* of that block */
  HOLDS_SPARSE_MATRIX,     /* its rows of M or of M^-1 */
  HOLDS_GRIDS,             /* its box on each of some coarser grids */
  HOLDS_AGGREGATES,        /* its part of a hierarchy that all ranks build together */
  HOLDS_UNKNOWN            /* the caller's own */
} PrecondHolds;

/* Other code knows a preconditioner by its traits alone. */
struct PrecondType {
  const char *name;
  PrecondHolds holds;
  bool needs_inner_solves; /* to be applied */
  bool needs_symmetry;
  bool needs_input;    /* reads EsrInput.preconditioner */
  bool needs_all_rows; /* reads other ranks' rows of EsrInput.matrix */
  /* Works from the static input alone. May set the rank's fault. */
  void (*set_up)(Precond *M, Pool *pool);
  /* The part of the set-up that needs messages, at the start and after each loss. Collective. May be NULL. */
  EsrStatus (*connect)(Precond *M);
  /* z = M^-1 r. Collective. */
  EsrStatus (*apply)(Precond *M, const double *r, double *z);
  /* Gives lost ranks their rows of r = M z. All ranks have z, and the survivors have r. Collective.
   * NULL where that would take a solve with the preconditioner on all ranks. */
  EsrStatus (*recover)(Precond *M, const double *z, double *r);
  /* For M = L L'. NULL if there is no such L. */
  void (*split)(Precond *M, FactorHalf half, const double *in, double *out);
};

/* Those that other code chooses by itself. job/algorithm_tables.c has all. */
extern const PrecondType precond_none, precond_block_jacobi, precond_block_ic0;

/* Whether another partition makes another M. */
static inline bool precond_follows_partition(const PrecondType *type)
{
  return type->holds > HOLDS_DIAGONAL && type->holds != HOLDS_SPARSE_MATRIX;
}

static inline Precond *precond_create(const PrecondType *type, Matrix *A, const InnerSolver *inner, Pool *pool)
{
  Precond *M = POOL_NEW(pool, Precond, 1);
  *M = (Precond){.type = type, .A = A, .inner = inner};
  if (type->set_up)
    type->set_up(M, pool);
  return M;
}

static inline EsrStatus precond_apply(Precond *M, const double *r, double *z)
{
  return M->type->apply(M, r, z);
}

static inline EsrStatus precond_recover(Precond *M, const double *z, double *r)
{
  return M->type->recover(M, z, r);
}

static inline void precond_split(Precond *M, FactorHalf half, const double *in, double *out)
{
  M->type->split(M, half, in, out);
}

/* This rank's rows of G'G, the factorised sparse approximate inverse of the input's matrix. */
EsrRows fsai_rows(Rank *rank, Pool *pool);
