/* Every sum has the order that it has in triangular_solve.c. */
#include "linalg/triangular_lanes.h"

#include "linalg/factor_layout.h"
#include "linalg/simd.h"

#include <stddef.h>

_Static_assert(sizeof(Quad) == FACTOR_LANES * sizeof(double), "a vector has one lane for each right-hand side");

/* y = U^-1 y */
SIMD_INLINE void forward(const Factor *f, Quad *y)
{
  const int32_t *row = f->rows;
  const double *u = f->values;
  Quad *own = y;
  for (const Panel *panel = f->panels; panel < f->panels + f->panel_count; panel++) {
    const int32_t *end = row + panel->below;
    const Quad x0 = own[0];
    if (panel->width == 1) {
      for (own++; row < end; row++, u++)
        y[*row] -= *u * x0;
      continue;
    }
    const Quad x1 = own[1] = own[1] - u[0] * x0, x2 = own[2] = own[2] - u[1] * x0 - u[3] * x1;
    const Quad x3 = own[3] = own[3] - u[2] * x0 - u[4] * x1 - u[5] * x2;
    for (own += WIDE, u += TRIANGLE; row < end; row++, u += WIDE)
      y[*row] -= (u[0] * x0 + u[2] * x2) + (u[1] * x1 + u[3] * x3);
  }
}

SIMD_INLINE void subtract_row(Quad sums[WIDE], const double *u, const Quad *x)
{
  sums[0] -= u[0] * *x;
  sums[1] -= u[1] * *x;
  sums[2] -= u[2] * *x;
  sums[3] -= u[3] * *x;
}

/* `u` has the values of its k rows, after those of its triangle. */
SIMD_INLINE void backward_wide(const double *inverse_d, const double *u, const int32_t *row, int32_t k, const Quad *y,
                               Quad *own)
{
  Quad even[WIDE] = {own[0] * inverse_d[0], own[1] * inverse_d[1], own[2] * inverse_d[2], own[3] * inverse_d[3]};
  Quad odd[WIDE] = {{0}, {0}, {0}, {0}};
  for (; k >= 2; k -= 2) {
    subtract_row(odd, u + (ptrdiff_t)(k - 1) * WIDE, &y[row[k - 1]]);
    subtract_row(even, u + (ptrdiff_t)(k - 2) * WIDE, &y[row[k - 2]]);
  }
  if (k == 1)
    subtract_row(odd, u, &y[row[0]]);
  u -= TRIANGLE;
  const Quad x3 = own[3] = even[3] + odd[3], x2 = own[2] = (even[2] + odd[2]) - u[5] * x3;
  const Quad x1 = own[1] = (even[1] + odd[1]) - u[4] * x3 - u[3] * x2;
  own[0] = (even[0] + odd[0]) - u[2] * x3 - u[1] * x2 - u[0] * x1;
}

/* y = U^-T D^-1 y */
SIMD_INLINE void backward(const Factor *f, Quad *y)
{
  const int32_t *row = f->rows + f->row_count;
  const double *u = f->values + f->value_count;
  for (int32_t p = f->panel_count - 1, j = f->n; p >= 0; p--) {
    int32_t k = f->panels[p].below;
    row -= k;
    if (f->panels[p].width == WIDE) {
      j -= WIDE;
      u -= (ptrdiff_t)k * WIDE;
      backward_wide(f->inverse_d + j, u, row, k, y, y + j);
      u -= TRIANGLE;
      continue;
    }
    j--;
    Quad even = y[j] * f->inverse_d[j], odd = {0};
    for (u -= k; k >= 2; k -= 2) {
      odd -= u[k - 1] * y[row[k - 1]];
      even -= u[k - 2] * y[row[k - 2]];
    }
    y[j] = k == 1 ? (even + odd) - u[0] * y[row[0]] : even + odd;
  }
}

SIMD_INLINE void transpose(Quad *a, Quad *b, Quad *c, Quad *d)
{
  const Quad ab_even = __builtin_shufflevector(*a, *b, 0, 4, 2, 6),
             ab_odd = __builtin_shufflevector(*a, *b, 1, 5, 3, 7);
  const Quad cd_even = __builtin_shufflevector(*c, *d, 0, 4, 2, 6),
             cd_odd = __builtin_shufflevector(*c, *d, 1, 5, 3, 7);
  *a = __builtin_shufflevector(ab_even, cd_even, 0, 1, 4, 5);
  *b = __builtin_shufflevector(ab_odd, cd_odd, 0, 1, 4, 5);
  *c = __builtin_shufflevector(ab_even, cd_even, 2, 3, 6, 7);
  *d = __builtin_shufflevector(ab_odd, cd_odd, 2, 3, 6, 7);
}

SIMD_INLINE void gather(int32_t n, const int32_t *place, const double *const *in, Quad *y)
{
  const double *p = in[0], *q = in[1], *r = in[2], *s = in[3];
  int32_t i = 0;
  for (; i + FACTOR_LANES <= n; i += FACTOR_LANES) {
    Quad a = *(const Quad *)&p[i], b = *(const Quad *)&q[i], c = *(const Quad *)&r[i], d = *(const Quad *)&s[i];
    transpose(&a, &b, &c, &d);
    y[place[i]] = a;
    y[place[i + 1]] = b;
    y[place[i + 2]] = c;
    y[place[i + 3]] = d;
  }
  for (; i < n; i++)
    y[place[i]] = (Quad){p[i], q[i], r[i], s[i]};
}

SIMD_INLINE void scatter(int32_t n, const int32_t *place, const Quad *y, double *const *out)
{
  double *p = out[0], *q = out[1], *r = out[2], *s = out[3];
  int32_t i = 0;
  for (; i + FACTOR_LANES <= n; i += FACTOR_LANES) {
    Quad a = y[place[i]], b = y[place[i + 1]], c = y[place[i + 2]], d = y[place[i + 3]];
    transpose(&a, &b, &c, &d);
    *(Quad *)&p[i] = a;
    *(Quad *)&q[i] = b;
    *(Quad *)&r[i] = c;
    *(Quad *)&s[i] = d;
  }
  for (; i < n; i++)
    for (int lane = 0; lane < FACTOR_LANES; lane++)
      out[lane][i] = y[place[i]][lane];
}

SIMD_KERNEL static void solve(LaneFactor lanes, const double *const *in, double *const *out, Quad *y)
{
  gather(lanes.factor->n, lanes.place, in, y);
  forward(lanes.factor, y);
  backward(lanes.factor, y);
  scatter(lanes.factor->n, lanes.place, y, out);
}

LaneFactor lane_factor_of(Pool *pool, const Factor *factor)
{
  int32_t *place = POOL_NEW(pool, int32_t, factor->n);
  for (int32_t j = 0; j < factor->n; j++)
    place[factor->order[j]] = j;
  return (LaneFactor){factor, place};
}

void lane_factor_solve(LaneFactor lanes, const double *const *in, double *const *out, double *room)
{
  solve(lanes, in, out, (Quad *)room);
}
