/* The triangular solves, where an iteration spends most of its time. */
#include "linalg/triangular_solve.h"

#include "linalg/factor_layout.h"
#include "linalg/simd.h"

#include <math.h>
#include <string.h>

enum { INTERLEAVED = 8 };

/* Whether column j's pattern is row j + 1 and the pattern of column j + 1. */
static bool continues(const Csr *u, int32_t j)
{
  if (j + 1 >= u->rows)
    return false;
  const int32_t *own = &u->column[u->start[j]], *next = &u->column[u->start[j + 1]];
  const int32_t length = u->start[j + 2] - u->start[j + 1];
  return next - own == length + 1 && own[0] == j + 1 && memcmp(own + 1, next, (size_t)length * sizeof *own) == 0;
}

Factor *factor_pack(const Rank *rank, Pool *pool, const Csr *columns, const double *d, const int32_t *order)
{
  const int32_t n = columns->rows;
  Factor *f = POOL_NEW(pool, Factor, 1);
  *f = (Factor){.rank = rank,
                .n = n,
                .panels = POOL_NEW(pool, Panel, n),
                .values = POOL_NEW(pool, double, csr_entries(columns)),
                .inverse_d = POOL_NEW(pool, double, n),
                .y = POOL_NEW(pool, double, n),
                .order = POOL_NEW(pool, int32_t, n)};
  for (int32_t j = 0; j < n; j++) {
    f->inverse_d[j] = 1 / d[j];
    f->order[j] = order[j];
  }
  for (int32_t j = 0; j < n;) {
    const int32_t width = continues(columns, j) && continues(columns, j + 1) && continues(columns, j + 2) ? WIDE : 1;
    j += width;
    f->panels[f->panel_count++] = (Panel){width, columns->start[j] - columns->start[j - 1]};
    f->row_count += columns->start[j] - columns->start[j - 1];
  }
  int32_t *row = f->rows = POOL_NEW(pool, int32_t, f->row_count);
  const int32_t *start = columns->start;
  for (const Panel *panel = f->panels; panel < f->panels + f->panel_count; start += panel->width, panel++) {
    for (int c = 0; c < panel->width; c++)
      for (int32_t k = start[c]; k < start[c + 1] - panel->below; k++)
        f->values[f->value_count++] = columns->value[k];
    for (int32_t k = -panel->below; k < 0; k++) {
      *row++ = columns->column[start[1] + k];
      for (int c = 0; c < panel->width; c++)
        f->values[f->value_count++] = columns->value[start[c + 1] + k];
    }
  }
  return f;
}

/* Where the next panel of a factor begins. */
typedef struct {
  int32_t panel, column;
  int64_t row, value;
} Place;

/* `moved` gets the place of each of its columns. Its row indices are still its own. */
static void append_panel(Factor *whole, const Factor *f, Place *at, int32_t offset, int32_t *moved)
{
  const Panel panel = whole->panels[whole->panel_count++] = f->panels[at->panel++];
  const int64_t values = (panel.width == WIDE ? TRIANGLE : 0) + (int64_t)panel.width * panel.below;
  for (int c = 0; c < panel.width; c++, at->column++, whole->n++) {
    whole->inverse_d[whole->n] = f->inverse_d[at->column];
    whole->order[whole->n] = offset + f->order[at->column];
    moved[offset + at->column] = whole->n;
  }
  for (int32_t k = 0; k < panel.below; k++)
    whole->rows[whole->row_count++] = offset + f->rows[at->row++];
  for (int64_t k = 0; k < values; k++)
    whole->values[whole->value_count++] = f->values[at->value++];
}

Factor *factor_of_blocks(const Rank *rank, Pool *pool, Factor *const *blocks, int count, bool interleaved)
{
  Pool *scratch = pool_child(pool);
  int32_t *offset = POOL_NEW(scratch, int32_t, count + 1);
  int64_t panels = 0, rows = 0, values = 0;
  for (int k = 0; k < count; k++) {
    offset[k + 1] = offset[k] + blocks[k]->n;
    panels += blocks[k]->panel_count;
    rows += blocks[k]->row_count;
    values += blocks[k]->value_count;
  }
  Factor *whole = POOL_NEW(pool, Factor, 1);
  *whole = (Factor){.rank = rank,
                    .panels = POOL_NEW(pool, Panel, panels),
                    .rows = POOL_NEW(pool, int32_t, rows),
                    .values = POOL_NEW(pool, double, values),
                    .inverse_d = POOL_NEW(pool, double, offset[count]),
                    .y = POOL_NEW(pool, double, offset[count]),
                    .order = POOL_NEW(pool, int32_t, offset[count])};
  int32_t *moved = POOL_NEW(scratch, int32_t, offset[count]);
  Place *at = POOL_NEW(scratch, Place, count);
  for (int first = 0, end = 0; first < count; first = end) {
    end = !interleaved ? first + 1 : (count - first < INTERLEAVED ? count : first + INTERLEAVED);
    while (whole->n < offset[end])
      for (int k = first; k < end; k++)
        if (at[k].panel < blocks[k]->panel_count)
          append_panel(whole, blocks[k], &at[k], offset[k], moved);
  }
  for (int64_t k = 0; k < rows; k++)
    whole->rows[k] = moved[whole->rows[k]];
  pool_destroy(scratch);
  return whole;
}

/* y = U^-1 y */
SIMD_KERNEL static void forward(const Factor *f)
{
  const int32_t *row = f->rows;
  const double *u = f->values;
  double *const y = f->y;
  const double *own = y;
  for (const Panel *panel = f->panels; panel < f->panels + f->panel_count; panel++) {
    const int32_t below = panel->below;
    if (panel->width == 1) {
      const double x = *own++;
      for (int32_t k = 0; k < below; k++)
        y[row[k]] -= u[k] * x;
      u += below;
    } else {
      const double x0 = own[0], x1 = own[1] - u[0] * x0, x2 = own[2] - u[1] * x0 - u[3] * x1;
      const Quad x = {x0, x1, x2, own[3] - u[2] * x0 - u[4] * x1 - u[5] * x2};
      *(Quad *)&y[own - y] = x;
      own += WIDE;
      u += TRIANGLE;
      int32_t k = 0;
      for (; k + 2 <= below; k += 2, u += (ptrdiff_t)2 * WIDE) { /* two rows share the additions across a vector */
        const Quad a = *(const Quad *)u * x, b = *(const Quad *)(u + WIDE) * x;
        const Quad halves = __builtin_shufflevector(a, b, 0, 1, 4, 5) + __builtin_shufflevector(a, b, 2, 3, 6, 7);
        const Quad sums = halves + __builtin_shufflevector(halves, halves, 1, 0, 3, 2);
        y[row[k]] -= sums[0];
        y[row[k + 1]] -= sums[2];
      }
      for (; k < below; k++, u += WIDE) {
        const Quad product = *(const Quad *)u * x;
        y[row[k]] -= (product[0] + product[2]) + (product[1] + product[3]);
      }
    }
    row += below;
  }
}

/* out = P' U^-T y, or the same of D^-1 y, in one pass. Rows are taken from the bottom, so that the ones just solved
 * come last. */
SIMD_INLINE void backward(const Factor *f, bool divides, double *out)
{
  const int32_t *row = f->rows + f->row_count;
  const double *u = f->values + f->value_count;
  double *const y = f->y;
  int32_t j = f->n;
  for (int32_t p = f->panel_count - 1; p >= 0; p--) {
    int32_t k = f->panels[p].below;
    row -= k;
    if (f->panels[p].width == 1) {
      j--;
      double even = divides ? y[j] * f->inverse_d[j] : y[j], odd = 0;
      for (u -= k; k >= 2; k -= 2) {
        odd -= u[k - 1] * y[row[k - 1]];
        even -= u[k - 2] * y[row[k - 2]];
      }
      out[f->order[j]] = y[j] = k == 1 ? (even + odd) - u[0] * y[row[0]] : even + odd;
    } else {
      j -= WIDE;
      double *own = y + j;
      u -= (ptrdiff_t)k * WIDE;
      const Quad *lines = (const Quad *)u;
      Quad even = *(const Quad *)own, odd = {0};
      if (divides)
        even *= *(const Quad *)&f->inverse_d[j];
      for (; k >= 2; k -= 2) {
        odd -= lines[k - 1] * y[row[k - 1]];
        even -= lines[k - 2] * y[row[k - 2]];
      }
      if (k == 1)
        odd -= lines[0] * y[row[0]];
      even += odd;
      u -= TRIANGLE;
      own[3] = even[3];
      own[2] = even[2] - u[5] * own[3];
      own[1] = even[1] - u[4] * own[3] - u[3] * own[2];
      own[0] = even[0] - u[2] * own[3] - u[1] * own[2] - u[0] * own[1];
      for (int c = 0; c < WIDE; c++)
        out[f->order[j + c]] = own[c];
    }
  }
}

SIMD_KERNEL static void divide_and_backward(const Factor *f, double *out)
{
  backward(f, true, out);
}

SIMD_KERNEL static void only_backward(const Factor *f, double *out)
{
  backward(f, false, out);
}

/* out += (U - I) y, or the same with the transpose. */
static void add_product(const Factor *f, bool transposed, double *out)
{
  const int32_t *row = f->rows;
  const double *u = f->values;
  int32_t j = 0;
  for (const Panel *panel = f->panels; panel < f->panels + f->panel_count; j += panel->width, panel++) {
    for (int32_t c = j; c < j + panel->width; c++)
      for (int32_t i = c + 1; i < j + panel->width; i++)
        out[transposed ? c : i] += *u++ * f->y[transposed ? i : c];
    for (int32_t k = 0; k < panel->below; k++, row++)
      for (int32_t c = j; c < j + panel->width; c++)
        out[transposed ? c : *row] += *u++ * f->y[transposed ? *row : c];
  }
}

/* One pass over a factor, with half of the permutation. */
static EsrWork work_of_pass(const Factor *f)
{
  return (EsrWork){.flops = 2.0 * (double)f->value_count + f->n,
                   .memory_bytes = (double)(f->value_count + f->n) * ENTRY_BYTES + 2.0 * f->n * sizeof(double),
                   .spared_bytes = (double)(f->value_count - f->row_count) * sizeof(int32_t),
                   .indexed = (double)(f->row_count + f->n),
                   .rows = f->panel_count};
}

EsrWork factor_solve_work(const Factor *f)
{
  return work_times(2, work_of_pass(f));
}

double factor_bytes(const Factor *f)
{
  return (double)f->n * (sizeof(Panel) + 2 * sizeof(double) + sizeof(int32_t)) +
         (double)f->value_count * sizeof(double) + (double)f->row_count * sizeof(int32_t) + sizeof *f;
}

static void gather(const Factor *f, const double *in)
{
  for (int32_t j = 0; j < f->n; j++)
    f->y[j] = in[f->order[j]];
}

static void scatter(const Factor *f, double *out)
{
  for (int32_t j = 0; j < f->n; j++)
    out[f->order[j]] = f->y[j];
}

void factor_solve(const Factor *f, const double *in, double *out)
{
  gather(f, in);
  forward(f);
  divide_and_backward(f, out);
  rank_charge_work(f->rank, factor_solve_work(f));
}

static void times_root_d(const Factor *f, bool inverse, const double *in, double *out)
{
  for (int32_t j = 0; j < f->n; j++)
    out[j] = inverse ? in[j] * sqrt(f->inverse_d[j]) : in[j] / sqrt(f->inverse_d[j]);
}

void factor_apply_half(const Factor *f, FactorHalf half, const double *in, double *out)
{
  const size_t bytes = (size_t)f->n * sizeof *out;
  switch (half) {
  case FACTOR_SOLVE_L:
    gather(f, in);
    forward(f);
    times_root_d(f, true, f->y, out);
    break;
  case FACTOR_SOLVE_LT:
    times_root_d(f, true, in, f->y);
    only_backward(f, out);
    break;
  case FACTOR_TIMES_L:
    times_root_d(f, false, in, f->y);
    add_product(f, false, memcpy(out, f->y, bytes));
    memcpy(f->y, out, bytes);
    scatter(f, out);
    break;
  case FACTOR_TIMES_LT:
    gather(f, in);
    add_product(f, true, memcpy(out, f->y, bytes));
    times_root_d(f, false, out, out);
    break;
  }
  rank_charge_work(f->rank, work_of_pass(f));
}
