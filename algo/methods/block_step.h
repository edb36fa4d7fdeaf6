/* One step of s-step CG, from the directions P of the step before and a new basis V.
 *
 * With Y = [P V], one reduction gives G = Y'A Y and Y'r. Every rank then factorises G = L D L'. The columns of Y L^-T
 * are A-orthogonal, and the last s of them are the new directions p_j. The step along each is p_j'r / d_j. */
#pragma once

#include "runtime/rank_context.h"

enum { MOST_STEPS = 16 };

typedef struct {
  int earlier, made; /* the columns of P and of V */
  double *parts;     /* this rank's, while they are summed */
  double *sums;      /* of the last reduction that has ended: G's lower triangle by rows, then Y'r, and then r'r */
  /* From block_step_solve(). */
  int taken;       /* the first so many columns of V are independent of all before */
  bool indefinite; /* the next has a negative A-norm, beyond doubt */
  bool drifted;    /* P is no longer A-orthogonal, by half of the digits: the recurrence for A P has parted from it */
  double *inverse; /* L^-1, by rows of earlier + made */
  double *lengths;
} BlockStep;

/* Vectors of the same length: those of P, and those of V; or both times A. */
typedef struct {
  double *const *earlier, *const *made;
} Columns;

/* The values of the reduction, for so many columns of Y. */
static inline int block_step_sums(int columns)
{
  return (columns + 1) * (columns + 2) / 2;
}

BlockStep *block_step_create(Pool *pool, int steps);
/* Fills `parts`, in one pass over the rank's rows. */
void block_step_multiply(const BlockStep *step, const Rank *rank, Columns y, Columns a_times_y, const double *r);
double block_step_rr(const BlockStep *step);
/* From `sums`. A step that is `idle` takes all columns, and has no length. */
void block_step_solve(BlockStep *step, bool idle);

/* Turns n elements of V into those of the new directions, and sets x_new to x plus `sign` times the step along them.
 * Each element's bits depend on its own values alone. Returns the work for one. */
EsrWork block_step_apply(const BlockStep *step, int64_t n, Columns y, double sign, const double *x, double *x_new);
