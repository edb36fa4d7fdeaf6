/* How a Factor is stored.
 *
 * Four consecutive columns with one pattern form a panel: it reads each row index once, and its values lie row by
 * row, so that a row is one vector instruction. All other columns are panels of width one. */
#pragma once

#include "linalg/triangular_solve.h"

enum { WIDE = 4, TRIANGLE = WIDE * (WIDE - 1) / 2 };

typedef struct {
  int32_t width;
  int32_t below; /* rows under the panel's own triangle */
} Panel;

struct Factor {
  const Rank *rank;
  int32_t n, panel_count;
  int64_t row_count, value_count;
  Panel *panels;
  int32_t *rows;
  double *values; /* a wide panel starts with u10, u20, u30, u21, u31, u32 */
  double *inverse_d, *y;
  int32_t *order;
};
