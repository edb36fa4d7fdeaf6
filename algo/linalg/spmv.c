#include "linalg/spmv.h"

#include "linalg/simd.h"

#include <stdbool.h>
#include <string.h>

enum { LANES = 4, QUADS = 4 };
/* A constant run reads only its first row, so the processor cannot guess the next. It is told so many runs ahead. */
enum { FETCH_AHEAD = 6 };

static int32_t target_of(const LocalProduct *product, int32_t i)
{
  return product->target ? product->target[i] : i;
}

static bool is_shifted(const LocalProduct *product, int32_t i)
{
  const int32_t *start = product->a.start, *column = product->a.column, width = start[i] - start[i - 1];
  bool shifted = start[i + 1] - start[i] == width && target_of(product, i) == target_of(product, i - 1) + 1;
  for (int32_t k = start[i]; shifted && k < start[i + 1]; k++)
    shifted = column[k] == column[k - width] + 1;
  return shifted;
}

/* The longest from this row on. */
static Run run_at(const LocalProduct *product, int32_t first)
{
  const Csr *a = &product->a;
  Run run = {first, 1, a->start[first], a->start[first + 1] - a->start[first], target_of(product, first), RUN_LOOSE};
  while (first + run.rows < a->rows && is_shifted(product, first + run.rows))
    run.rows++;
  const double *value = a->value + run.entry;
  if (run.rows >= LANES)
    run.kind = memcmp(value, value + run.width, (size_t)(run.rows - 1) * (size_t)run.width * sizeof *value) == 0
                   ? RUN_CONSTANT
                   : RUN_SHIFTED;
  return run;
}

/* Only counts them if there is no room yet. Loose rows that follow each other are one run. */
static int32_t find_runs(const LocalProduct *product)
{
  int32_t count = 0;
  bool loose = false;
  for (int32_t i = 0; i < product->a.rows;) {
    const Run run = run_at(product, i);
    const bool joins = loose && run.kind == RUN_LOOSE;
    if (product->runs && joins)
      product->runs[count - 1].rows += run.rows;
    else if (product->runs)
      product->runs[count] = run;
    count += !joins;
    loose = run.kind == RUN_LOOSE;
    i += run.rows;
  }
  return count;
}

/* In plain compressed rows, a product reads each entry and each row's start, and writes each row of y. */
static EsrWork count_work(const LocalProduct *product)
{
  const Csr *a = &product->a;
  EsrWork work = {.flops = 2.0 * csr_entries(a), .memory_bytes = ((double)csr_entries(a) + a->rows) * ENTRY_BYTES};
  for (const Run *run = product->runs; run < product->runs + product->run_count; run++) {
    const double entries = a->start[run->first + run->rows] - run->entry,
                 each = run->kind == RUN_LOOSE ? 1 : 1.0 / LANES;
    work.rows += each * run->rows;
    work.indexed += each * entries;
    if (run->kind != RUN_LOOSE)
      work.spared_bytes +=
          (entries + run->rows) * sizeof(int32_t) + (run->kind == RUN_CONSTANT ? entries * sizeof(double) : 0);
  }
  return work;
}

LocalProduct product_plan(Pool *pool, Csr a, const int32_t *target)
{
  LocalProduct product = {.a = a, .target = target};
  product.runs = POOL_NEW(pool, Run, find_runs(&product));
  product.run_count = find_runs(&product);
  product.work = count_work(&product);
  return product;
}

static int32_t stored_rows(Run run)
{
  return run.kind == RUN_CONSTANT ? 1 : run.rows;
}

LocalProduct product_compact(Pool *pool, const LocalProduct *product)
{
  const Csr *a = &product->a;
  int32_t rows = 0, entries = 0;
  for (const Run *run = product->runs; run < product->runs + product->run_count; run++) {
    rows += stored_rows(*run);
    entries += a->start[run->first + stored_rows(*run)] - run->entry;
  }
  int32_t *target = product->target ? POOL_NEW(pool, int32_t, rows) : NULL, row = 0;
  const LocalProduct compact = {csr_new(pool, rows, entries),
                                target,
                                product->run_count,
                                true,
                                POOL_NEW(pool, Run, product->run_count),
                                product->work};
  for (int32_t k = 0; k < product->run_count; k++) {
    const Run run = product->runs[k];
    const int32_t entry = compact.a.start[row];
    const size_t count = (size_t)(a->start[run.first + stored_rows(run)] - run.entry);
    compact.runs[k] = (Run){row, run.rows, entry, run.width, run.target, run.kind};
    memcpy(compact.a.column + entry, a->column + run.entry, count * sizeof *a->column);
    memcpy(compact.a.value + entry, a->value + run.entry, count * sizeof *a->value);
    for (int32_t i = run.first; i < run.first + stored_rows(run); i++, row++) {
      compact.a.start[row + 1] = entry + a->start[i + 1] - run.entry;
      if (target)
        target[row] = product->target[i];
    }
  }
  return compact;
}

/* Two sums halve the chain of dependent additions. */
static inline double row_product(int32_t width, const int32_t *column, const double *value, const double *x)
{
  double even = 0, odd = 0;
  int32_t k = 0;
  for (; k + 2 <= width; k += 2) {
    even += value[k] * x[column[k]];
    odd += value[k + 1] * x[column[k + 1]];
  }
  if (k < width)
    even += value[k] * x[column[k]];
  return even + odd;
}

SIMD_INLINE void multiply_loose(const LocalProduct *product, Run run, const double *x, double *y)
{
  const Csr *a = &product->a;
  for (int32_t i = run.first; i < run.first + run.rows; i++) {
    const double sum = row_product(a->start[i + 1] - a->start[i], a->column + a->start[i], a->value + a->start[i], x);
    if (product->target)
      y[product->target[i]] += sum;
    else
      y[run.target + i - run.first] = sum;
  }
}

/* One entry of each of four rows. */
#define ENTRIES(value, stride) ((Quad){(value)[0], (value)[stride], (value)[2 * (stride)], (value)[3 * (stride)]})

SIMD_INLINE void add_multiples(Quad sums[QUADS], double value, const double *x)
{
#pragma GCC unroll 4
  for (int q = 0; q < QUADS; q++)
    sums[q] += value * ((const Quad *)x)[q];
}

/* Where all rows have the same values, each entry is read once for sixteen of them. Returns how many it has done. Only
 * a compact copy does that: the ranks' own products stay those that count_work() describes. */
SIMD_INLINE int32_t multiply_constant(const LocalProduct *product, Run run, const double *x, double *y)
{
  const int32_t *column = product->a.column + run.entry;
  const double *value = product->a.value + run.entry;
  int32_t i = 0;
  for (; i + QUADS * LANES <= run.rows; i += QUADS * LANES) {
    Quad even[QUADS] = {{0}}, odd[QUADS] = {{0}}, *out = (Quad *)&y[run.target + i];
    int32_t k = 0;
    for (; k + 2 <= run.width; k += 2) {
      add_multiples(even, value[k], &x[column[k] + i]);
      add_multiples(odd, value[k + 1], &x[column[k + 1] + i]);
    }
    if (k < run.width)
      add_multiples(even, value[k], &x[column[k] + i]);
#pragma GCC unroll 4
    for (int q = 0; q < QUADS; q++)
      out[q] = product->target ? out[q] + (even[q] + odd[q]) : even[q] + odd[q];
  }
  return i;
}

/* The values of one row lie `stride` after those of the row before. */
SIMD_INLINE void multiply_shifted(const LocalProduct *product, Run run, ptrdiff_t stride, const double *x, double *y)
{
  const int32_t *column = product->a.column + run.entry;
  const double *value = product->a.value + run.entry;
  const bool adding = product->target;
  int32_t i = stride == 0 && product->compact ? multiply_constant(product, run, x, y) : 0;
  for (y += run.target; i + LANES <= run.rows; i += LANES, value += LANES * stride) {
    Quad even = {0}, odd = {0};
    int32_t k = 0;
    for (; k + 2 <= run.width; k += 2) {
      even += ENTRIES(value + k, stride) * *(const Quad *)&x[column[k] + i];
      odd += ENTRIES(value + k + 1, stride) * *(const Quad *)&x[column[k + 1] + i];
    }
    if (k < run.width)
      even += ENTRIES(value + k, stride) * *(const Quad *)&x[column[k] + i];
    *(Quad *)&y[i] = adding ? *(const Quad *)&y[i] + (even + odd) : even + odd;
  }
  for (; i < run.rows; i++, value += stride) {
    const double sum = row_product(run.width, column, value, x + i);
    y[i] = adding ? y[i] + sum : sum;
  }
}

SIMD_KERNEL static void multiply(const LocalProduct *product, const double *x, double *y)
{
  for (const Run *run = product->runs; run < product->runs + product->run_count; run++) {
    if (product->runs + product->run_count - run > FETCH_AHEAD) {
      __builtin_prefetch(product->a.column + run[FETCH_AHEAD].entry);
      __builtin_prefetch(product->a.value + run[FETCH_AHEAD].entry);
      __builtin_prefetch(product->a.start + run[FETCH_AHEAD].first);
    }
    if (run->kind == RUN_CONSTANT)
      multiply_shifted(product, *run, 0, x, y);
    else if (run->kind == RUN_SHIFTED)
      multiply_shifted(product, *run, run->width, x, y);
    else
      multiply_loose(product, *run, x, y);
  }
}

void product_apply(const LocalProduct *product, const double *x, double *y)
{
  if (product->runs)
    multiply(product, x, y);
}

void product_add_transposed(const LocalProduct *product, const double *x, double *y)
{
  const Csr *a = &product->a;
  for (int32_t i = 0; i < a->rows; i++) {
    const double factor = x[target_of(product, i)];
    for (int32_t k = a->start[i]; k < a->start[i + 1]; k++)
      y[a->column[k]] += a->value[k] * factor;
  }
}
