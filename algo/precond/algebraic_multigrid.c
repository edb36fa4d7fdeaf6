/* A V-cycle of smoothed aggregation. After a loss, all ranks build the hierarchy again from their rows of A. A
 * replacement would take as long for its part alone, and the result has the same bits as before. */
#include "linalg/vector.h"
#include "multigrid/smoothed_aggregation.h"
#include "multigrid/weighted_sweeps.h"
#include "precond/precond.h"

static void set_up(Precond *M, Pool *pool)
{
  M->data = pool;
  level_check_diagonal(M->A);
}

static Channels widened(Pool *pool, Channels channels, double factor)
{
  const Channels wide = {channels.count, POOL_NEW(pool, Channel, channels.count)};
  for (int c = 0; c < channels.count; c++) {
    wide.channel[c] = channels.channel[c];
    wide.channel[c].elements = 1 + (int64_t)(factor * (double)channels.channel[c].elements);
  }
  return wide;
}

/* A skeleton goes through as much work, and as many exchanges and reductions, as a real set-up did. */
static EsrStatus repeat_coarsening(Level *level)
{
  const Rank *rank = &level->rank;
  const CoarseningCost *cost = &rank->input->skeleton->levels[level->depth].coarsening;
  const double width = cost->exchanges > 0 ? cost->width / cost->exchanges : 0;
  Pool *scratch = pool_child(rank->pool);
  const Halo halo = halo_make(rank, scratch, widened(scratch, level->A->halo.sends, width),
                              widened(scratch, level->A->halo.receives, width));
  rank_charge_work(rank, work_times(matrix_entries(level->A), cost->per_entry));
  for (int k = 0; k < cost->exchanges; k++) {
    halo_start(&halo, SCOPE_ALL, level->r, level->A->ghosts);
    ESR_TRY(halo_finish(&halo));
  }
  for (int k = 0; k < cost->reductions; k++)
    ESR_TRY(rank_reduce(rank, ESR_SUM, &(double){0}, 1));
  pool_destroy(scratch);
  if (!level->coarser)
    return ESR_OK;
  level->P = matrix_of_shape(&level->coarser->rank, &level->part->P, MATRIX_GENERAL);
  return matrix_connect_all(level->P);
}

static EsrStatus connect(Precond *M)
{
  if (M->levels)
    pool_destroy(M->levels->rank.pool);
  M->levels = level_finest(M->A, pool_child(M->data));
  if (M->A->cost)
    level_take_shapes(M->levels);
  for (Level *level = M->levels; level; level = level->coarser) {
    if (level->depth > 0)
      ESR_TRY(matrix_connect_all(level->A));
    ESR_TRY(level_measure(level));
    ESR_TRY(M->A->cost ? repeat_coarsening(level) : smoothed_aggregation_coarsen(level));
  }
  return ESR_OK;
}

static EsrStatus smooth(Level *level, const double *b, double *x, bool first)
{
  if (level->coarser)
    return weighted_sweeps_smooth(level, b, x, first);
  level_solve(level, b, x);
  return ESR_OK;
}

static EsrStatus restrict_residual(Level *level)
{
  return matrix_multiply_transposed(level->P, level->r, level->coarser->b);
}

static EsrStatus correct(Level *level, double *x)
{
  ESR_TRY(matrix_multiply(level->P, SCOPE_ALL, level->coarser->x, level->r));
  vec_waxpy(&level->rank, x, 1, level->r, x);
  return ESR_OK;
}

static EsrStatus apply(Precond *M, const double *r, double *z)
{
  static const Cycle cycle = {smooth, restrict_residual, correct};
  return level_cycle(&cycle, M->levels, r, z);
}

const PrecondType precond_amg = {.name = "amg",
                                 .holds = HOLDS_AGGREGATES,
                                 .needs_symmetry = true,
                                 .set_up = set_up,
                                 .connect = connect,
                                 .apply = apply};
