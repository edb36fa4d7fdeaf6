/* How a solve ended on one rank. */
#pragma once

#include <stdint.h>

typedef enum {
  FAULT_NONE,
  FAULT_NOT_FINITE,
  FAULT_LANCZOS,                   /* BiCGSTAB's coefficients kept vanishing */
  FAULT_INDEFINITE_PRECONDITIONER, /* r'z <= 0 */
  FAULT_INDEFINITE,                /* p'Ap <= 0 */
  FAULT_INNER_SOLVE,               /* an inner solve did not reach its tolerance */
  FAULT_SINGULAR_BLOCK,
  FAULT_PIVOT,          /* a diagonal block is not positive definite */
  FAULT_CALLERS_SET_UP, /* of the preconditioner that libesr was given as functions */
  FAULT_UNPROTECTED,    /* ranks were lost, and the strategy keeps nothing */
  FAULT_NO_COPY,
  FAULT_NO_REPLACEMENT
} FaultKind;

typedef struct {
  FaultKind kind;
  int32_t row; /* global, for a fault in a block */
} Fault;

typedef enum {
  OUTCOME_CONVERGED,
  OUTCOME_STATE_LOST,
  OUTCOME_MAX_ITERATIONS,
  OUTCOME_BREAKDOWN,
  OUTCOME_INACCURATE,
  OUTCOME_COMPLETED /* the iterations of a solve of fixed length */
} Outcome;

/* Of a solve whose own residual has met the tolerance. */
static inline Outcome outcome_earned(double true_residual, double tolerance)
{
  return true_residual <= 100 * tolerance ? OUTCOME_CONVERGED : OUTCOME_INACCURATE;
}

typedef struct {
  int64_t count;
  int32_t first, last; /* global rows; those between first and last need not all be among them */
} MissingRows;

/* The most that a rank has held at once, and how much of that the plain solver does without. */
typedef struct {
  double bytes, protection_bytes;
} PeakMemory;

enum { MAX_HIERARCHY_LEVELS = 16 };

/* Of one level of multigrid, over all ranks. */
typedef struct {
  int64_t rows, nonzeros;
  int64_t ranks; /* that have rows */
} LevelSize;

typedef struct {
  Outcome outcome;
  Fault fault;
  int32_t iterations, restarts;
  int32_t steps, replacements; /* of an s-step method: its last s, and how often it has replaced its residual */
  double residual;             /* the solver's own ||r|| / ||b|| */
  MissingRows missing;         /* this rank's rows that had no copy left */
  PeakMemory memory;
  LevelSize hierarchy[MAX_HIERARCHY_LEVELS]; /* up to the first without rows */
} EsrResult;

/* A sentence without a full stop. */
const char *fault_describe(FaultKind kind);
