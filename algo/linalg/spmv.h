/* y = A x for a local sparse matrix. Grids and bands have long runs of rows that are one row shifted along the
 * diagonal. Those need no indices, and go four rows at a time. The bits are the same either way. */
#pragma once

#include "linalg/csr.h"
#include "runtime/runtime.h"

typedef struct {
  int32_t first, rows;
  int32_t entry, width;                               /* the first row's */
  int32_t target;                                     /* its place in y */
  enum { RUN_LOOSE, RUN_SHIFTED, RUN_CONSTANT } kind; /* the last also has the same values in each row */
} Run;

typedef struct {
  Csr a;
  const int32_t *target; /* the place in y of each row, which is then added to; or NULL */
  int32_t run_count;
  bool compact; /* a copy from product_compact() */
  Run *runs;    /* NULL in a skeleton */
  EsrWork work; /* of one product, but for reading x */
} LocalProduct;

/* Keeps the arrays of `a` and `target`. */
LocalProduct product_plan(Pool *pool, Csr a, const int32_t *target);
/* A copy with only the entries that product_apply() reads, side by side. It serves for nothing else. */
LocalProduct product_compact(Pool *pool, const LocalProduct *product);
void product_apply(const LocalProduct *product, const double *x, double *y);
/* y += A' x, where `target` has the place in x of each row. */
void product_add_transposed(const LocalProduct *product, const double *x, double *y);
