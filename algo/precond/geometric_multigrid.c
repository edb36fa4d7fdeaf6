/* The V-cycle of the HPCG benchmark. Each level halves every box along every axis, and has the same stencil. A
 * replacement builds its levels from the static input, and only has to be told who needs their rows. */
#include "linalg/vector.h"
#include "multigrid/grid_stencil.h"
#include "precond/precond.h"

/* To write a level's matrix and to make its factor. */
enum { SET_UP_PASSES = 3 };

static Triple own_size(const Rank *rank, const Boxes *boxes)
{
  return boxes_size(boxes, boxes_place(boxes, rank->id));
}

static void prepare_sweep(Level *level)
{
  for (int32_t i = 0; i < level->rank.rows; i++)
    level->r[i] = level_diagonal(level->A, i);
  level_prepare_sweep(level, level->r);
}

/* The points with even coordinates. */
static int32_t *list_injected(Pool *pool, Triple fine, Triple coarse)
{
  int32_t *rows = POOL_NEW(pool, int32_t, triple_product(coarse)), *next = rows;
  for (int32_t z = 0; z < coarse.at[2]; z++)
    for (int32_t y = 0; y < coarse.at[1]; y++)
      for (int32_t x = 0; x < coarse.at[0]; x++)
        *next++ = 2 * ((z * fine.at[1] + y) * fine.at[0] + x);
  return rows;
}

static void build_levels(Level *level)
{
  const Rank *rank = &level->rank;
  Boxes boxes = rank->input->boxes;
  const GridStencil stencil = grid_stencil_read(&rank->input->matrix, rank->first_row, own_size(rank, &boxes));
  prepare_sweep(level);
  for (int left = grid_levels(&boxes, rank->settings->levels); left > 1; left--) {
    const Triple fine = own_size(rank, &boxes);
    boxes = grid_halved(boxes);
    Pool *scratch = pool_child(rank->pool);
    const KeyedRows keyed = grid_stencil_rows(stencil, &boxes, rank->id, scratch);
    const LocalRows none = local_rows_none(scratch, keyed.rows), rows = local_rows_append(rank, scratch, &none, keyed);
    level = level_add_coarser(level, keyed.rows, keyed.rows);
    level->A = local_rows_to_matrix(&level->rank, &rows);
    level->injected = list_injected(rank->pool, fine, own_size(rank, &boxes));
    pool_destroy(scratch);
    prepare_sweep(level);
  }
}

static void set_up(Precond *M, Pool *pool)
{
  level_check_diagonal(M->A);
  M->levels = level_finest(M->A, pool);
  if (M->A->cost)
    level_take_shapes(M->levels);
  else
    build_levels(M->levels);
  for (const Level *level = M->levels; level; level = level->coarser)
    level_charge_passes(level, SET_UP_PASSES);
}

static EsrStatus connect(Precond *M)
{
  for (Level *level = M->levels; level; level = level->coarser) {
    if (level->depth > 0)
      ESR_TRY(matrix_connect(level->A));
    ESR_TRY(level_measure(level));
  }
  return ESR_OK;
}

/* One exchange, and a sweep forward and backward over the rank's rows. Like the benchmark, it spares nothing for an x
 * of zeros. */
static EsrStatus sweep(Level *level, const double *b, double *x, bool first)
{
  if (first)
    vec_zero(&level->rank, x);
  ESR_TRY(level_residual(level, b, x));
  level_solve(level, level->r, level->r);
  vec_waxpy(&level->rank, x, 1, level->r, x);
  return ESR_OK;
}

static void charge_transfer(const Level *coarser, int flops, int doubles)
{
  const double rows = (double)coarser->rank.size;
  rank_charge_work(
      &coarser->rank,
      (EsrWork){.flops = flops * rows, .memory_bytes = rows * (ENTRY_BYTES + 8.0 * doubles), .indexed = rows});
}

static EsrStatus inject(Level *level)
{
  const Level *coarser = level->coarser;
  for (int32_t i = 0; coarser->injected && i < coarser->rank.rows; i++)
    coarser->b[i] = level->r[coarser->injected[i]];
  charge_transfer(coarser, 0, 1);
  return ESR_OK;
}

static EsrStatus correct(Level *level, double *x)
{
  const Level *coarser = level->coarser;
  for (int32_t i = 0; coarser->injected && i < coarser->rank.rows; i++)
    x[coarser->injected[i]] += coarser->x[i];
  charge_transfer(coarser, 1, 2);
  return ESR_OK;
}

static EsrStatus apply(Precond *M, const double *r, double *z)
{
  static const Cycle cycle = {sweep, inject, correct};
  return level_cycle(&cycle, M->levels, r, z);
}

const PrecondType precond_multigrid = {.name = "multigrid",
                                       .holds = HOLDS_GRIDS,
                                       .needs_symmetry = true,
                                       .set_up = set_up,
                                       .connect = connect,
                                       .apply = apply};
