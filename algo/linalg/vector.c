#include "linalg/vector.h"

#include "linalg/simd.h"

#include <string.h>

static void charge(const Rank *rank, int flops_per_row, int vectors)
{
  rank_charge(rank, (double)rank->size * flops_per_row, (double)rank->size * vectors * sizeof(double));
}

double *vec_new(const Rank *rank, Pool *pool)
{
  return rank_doubles(rank, pool, rank->rows, rank->size);
}

void vec_zero(const Rank *rank, double *y)
{
  memset(y, 0, (size_t)rank->rows * sizeof *y);
  charge(rank, 0, 1);
}

void vec_copy(const Rank *rank, double *y, const double *x)
{
  if (rank->rows > 0)
    memmove(y, x, (size_t)rank->rows * sizeof *y);
  charge(rank, 0, 2);
}

SIMD_KERNEL static void waxpy(int64_t n, double *w, double alpha, const double *x, const double *y)
{
  int64_t i = 0;
  for (; i + 4 <= n; i += 4)
    *(Quad *)&w[i] = alpha * *(const Quad *)&x[i] + *(const Quad *)&y[i];
  for (; i < n; i++)
    w[i] = alpha * x[i] + y[i];
}

void vec_waxpy(const Rank *rank, double *w, double alpha, const double *x, const double *y)
{
  waxpy(rank->rows, w, alpha, x, y);
  charge(rank, 2, 3);
}

void vec_waxpy_uncharged(int64_t n, double *w, double alpha, const double *x, const double *y)
{
  waxpy(n, w, alpha, x, y);
}

void vec_scale(const Rank *rank, double *w, double alpha, const double *x)
{
  for (int32_t i = 0; i < rank->rows; i++)
    w[i] = alpha * x[i];
  charge(rank, 1, 2);
}

void vec_times(const Rank *rank, double *w, const double *d, const double *x)
{
  for (int32_t i = 0; i < rank->rows; i++)
    w[i] = d[i] * x[i];
  charge(rank, 1, 3);
}

SIMD_KERNEL static void over(int32_t n, double *w, const double *d, const double *x)
{
  int32_t i = 0;
  for (; i + 4 <= n; i += 4)
    *(Quad *)&w[i] = *(const Quad *)&x[i] / *(const Quad *)&d[i];
  for (; i < n; i++)
    w[i] = x[i] / d[i];
}

void vec_over(const Rank *rank, double *w, const double *d, const double *x)
{
  over(rank->rows, w, d, x);
  charge(rank, 1, 3);
}

SIMD_INLINE double sum_of(const Quad *low, const Quad *high)
{
  const Quad both = *low + *high;
  return (both[0] + both[1]) + (both[2] + both[3]);
}

SIMD_KERNEL static double dot(int32_t n, const double *x, const double *y)
{
  Quad low = {0}, high = {0};
  int32_t i = 0;
  for (; i + 8 <= n; i += 8) {
    low += *(const Quad *)&x[i] * *(const Quad *)&y[i];
    high += *(const Quad *)&x[i + 4] * *(const Quad *)&y[i + 4];
  }
  double sum = sum_of(&low, &high);
  for (; i < n; i++)
    sum += x[i] * y[i];
  return sum;
}

double vec_dot(const Rank *rank, const double *x, const double *y)
{
  charge(rank, 2, x == y ? 1 : 2);
  return rank->runtime->dot ? rank->runtime->dot(rank->self, x, y) : dot(rank->rows, x, y);
}

double vec_dot_uncharged(int32_t n, const double *x, const double *y)
{
  return dot(n, x, y);
}

SIMD_KERNEL static double waxpy_square(int32_t n, double *w, double alpha, const double *x, const double *y)
{
  Quad low = {0}, high = {0};
  int32_t i = 0;
  for (; i + 8 <= n; i += 8) {
    const Quad first = *(Quad *)&w[i] = alpha * *(const Quad *)&x[i] + *(const Quad *)&y[i];
    const Quad second = *(Quad *)&w[i + 4] = alpha * *(const Quad *)&x[i + 4] + *(const Quad *)&y[i + 4];
    low += first * first;
    high += second * second;
  }
  double sum = sum_of(&low, &high);
  for (; i < n; i++) {
    w[i] = alpha * x[i] + y[i];
    sum += w[i] * w[i];
  }
  return sum;
}

/* The model's solver makes two passes. */
double vec_waxpy_square(const Rank *rank, double *w, double alpha, const double *x, const double *y)
{
  charge(rank, 4, 4);
  if (!rank->runtime->dot)
    return waxpy_square(rank->rows, w, alpha, x, y);
  waxpy(rank->rows, w, alpha, x, y);
  return rank->runtime->dot(rank->self, w, w);
}
