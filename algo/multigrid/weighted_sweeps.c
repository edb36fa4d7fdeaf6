#include "multigrid/weighted_sweeps.h"

#include "linalg/vector.h"

#include <math.h>

static const double weights[] = {2.5, 1};

/* The couplings count as they would in the matrix scaled to a diagonal of ones. */
void weighted_sweeps_prepare(Level *level, const double *root)
{
  const Csr *coupling = &level->A->coupling;
  const double *ghost_root = root + level->rank.rows;
  double *diagonal = level->r;
  for (int32_t i = 0; i < level->rank.rows; i++)
    diagonal[i] = root[i] * root[i];
  for (int32_t c = 0; c < coupling->rows; c++) {
    const int32_t i = level->A->coupled_row[c];
    for (int32_t k = coupling->start[c]; k < coupling->start[c + 1]; k++)
      diagonal[i] += fabs(coupling->value[k]) * root[i] / ghost_root[coupling->column[k]];
  }
  level_prepare_sweep(level, diagonal);
  level_charge_passes(level, 2);
}

EsrStatus weighted_sweeps_smooth(Level *level, const double *b, double *x, bool first)
{
  for (size_t k = 0; k < sizeof weights / sizeof *weights; k++) {
    const bool from_zero = first && k == 0;
    if (!from_zero)
      ESR_TRY(level_residual(level, b, x));
    level_solve(level, from_zero ? b : level->r, level->r);
    if (from_zero)
      vec_scale(&level->rank, x, weights[k], level->r);
    else
      vec_waxpy(&level->rank, x, weights[k], level->r, x);
  }
  return ESR_OK;
}
