#include "methods/block_step.h"

#include "linalg/vector.h"

#include <math.h>
#include <string.h>

/* So many rows of all columns stay in the cache while each meets the others. */
enum { STRETCH = 256 };
/* A column is dependent if less than this share of its squared A-norm is left by those before it. */
static const double least_pivot = 1e-13, clearly_negative = -1e-6;
static const double largest_cosine = 1e-8;

_Static_assert((2 * MOST_STEPS + 1) * (MOST_STEPS + 1) <= ESR_MAX_REDUCED, "one reduction holds all sums");

BlockStep *block_step_create(Pool *pool, int steps)
{
  BlockStep *step = POOL_NEW(pool, BlockStep, 1);
  *step = (BlockStep){.parts = POOL_NEW(pool, double, block_step_sums(2 * steps)),
                      .sums = POOL_NEW(pool, double, block_step_sums(2 * steps)),
                      .inverse = POOL_NEW(pool, double, 4 * steps * steps),
                      .lengths = POOL_NEW(pool, double, steps)};
  return step;
}

static double *column(const BlockStep *step, Columns y, int k)
{
  return k < step->earlier ? y.earlier[k] : y.made[k - step->earlier];
}

/* r is one more column of both. */
void block_step_multiply(const BlockStep *step, const Rank *rank, Columns y, Columns a_times_y, const double *r)
{
  const int columns = step->earlier + step->made, count = block_step_sums(columns);
  memset(step->parts, 0, (size_t)count * sizeof *step->parts);
  for (int32_t first = 0; first < rank->rows; first += STRETCH) {
    const int32_t n = rank->rows - first < STRETCH ? rank->rows - first : STRETCH;
    double *part = step->parts;
    for (int i = 0; i <= columns; i++)
      for (int j = 0; j <= i; j++)
        *part++ += vec_dot_uncharged(n, (j < columns ? column(step, y, j) : r) + first,
                                     (i < columns ? column(step, a_times_y, i) : r) + first);
  }
  rank_charge(rank, 2.0 * count * (double)rank->size, (2.0 * columns + 1) * (double)rank->size * sizeof(double));
}

static const double *row_of_sums(const BlockStep *step, int i)
{
  return step->sums + block_step_sums(i - 1);
}

double block_step_rr(const BlockStep *step)
{
  return step->sums[block_step_sums(step->earlier + step->made) - 1];
}

static double *row_of_inverse(const BlockStep *step, int i)
{
  return step->inverse + (ptrdiff_t)i * (step->earlier + step->made);
}

/* Row i of L^-1, and d_i. Since t_k'G e_i is l_ik d_k, L itself is not needed. */
static double eliminate(const BlockStep *step, int i, const double *d)
{
  const double *g = row_of_sums(step, i);
  double *row = row_of_inverse(step, i), pivot = g[i];
  for (int k = 0; k < i; k++) {
    const double *before = row_of_inverse(step, k), product = vec_dot_uncharged(k + 1, before, g);
    vec_waxpy_uncharged(k + 1, row, -product / d[k], before, row);
    pivot -= product * (product / d[k]);
  }
  return pivot;
}

static bool has_drifted(const BlockStep *step)
{
  bool drifted = false;
  for (int i = 0; i < step->earlier; i++)
    for (int j = 0; j < i; j++)
      drifted |= fabs(row_of_sums(step, i)[j]) >
                 largest_cosine * sqrt(row_of_sums(step, i)[i]) * sqrt(row_of_sums(step, j)[j]);
  return drifted;
}

void block_step_solve(BlockStep *step, bool idle)
{
  const int columns = step->earlier + step->made;
  double d[2 * MOST_STEPS] = {0};
  memset(step->inverse, 0, (size_t)columns * (size_t)columns * sizeof *step->inverse);
  memset(step->lengths, 0, (size_t)step->made * sizeof *step->lengths);
  step->taken = idle ? step->made : 0;
  step->indefinite = false;
  step->drifted = !idle && has_drifted(step);
  for (int i = 0; i < columns; i++)
    row_of_inverse(step, i)[i] = 1;
  for (int i = 0; i < columns && !idle; i++) {
    const double norm = row_of_sums(step, i)[i];
    d[i] = eliminate(step, i, d);
    if (!(d[i] > least_pivot * norm && norm > 0)) {
      step->indefinite = d[i] < clearly_negative * norm || norm < 0;
      return;
    }
    if (i >= step->earlier)
      step->lengths[step->taken++] =
          vec_dot_uncharged(i + 1, row_of_inverse(step, i), row_of_sums(step, columns)) / d[i];
  }
}

/* From the last direction back, since each needs the columns of V before it. */
EsrWork block_step_apply(const BlockStep *step, int64_t n, Columns y, double sign, const double *x, double *x_new)
{
  for (int64_t first = 0; first < n; first += STRETCH) {
    const int64_t length = n - first < STRETCH ? n - first : STRETCH;
    const double *from = x + first;
    for (int j = step->taken - 1; j >= 0; j--, from = x_new + first) {
      double *p = y.made[j] + first;
      const double *row = row_of_inverse(step, step->earlier + j);
      for (int k = 0; k < step->earlier + j; k++)
        vec_waxpy_uncharged(length, p, row[k], column(step, y, k) + first, p);
      vec_waxpy_uncharged(length, x_new + first, sign * step->lengths[j], p, from);
    }
  }
  return (EsrWork){.flops = step->taken * (2.0 * step->earlier + step->taken + 1),
                   .memory_bytes = (step->earlier + 2.0 * step->taken + 2) * sizeof(double)};
}
