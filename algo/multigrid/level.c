#include "multigrid/level.h"

#include "linalg/vector.h"

static const double idle_diagonal = 1e200;

double level_diagonal(const Matrix *A, int32_t i)
{
  const int32_t k = csr_find_diagonal(&A->block, i);
  return k >= 0 && A->block.value[k] > 0 ? A->block.value[k] : idle_diagonal;
}

void level_check_diagonal(const Matrix *A)
{
  for (int32_t i = 0; i < A->block.rows; i++)
    if (level_diagonal(A, i) == idle_diagonal)
      rank_fail(A->rank, FAULT_PIVOT, A->rank->first_row + i);
}

static Level *level_new(Rank rank, int depth)
{
  Level *level = POOL_NEW(rank.pool, Level, 1);
  *level = (Level){.rank = rank, .depth = depth, .r = vec_new(&rank, rank.pool), .stride = 1};
  return level;
}

Level *level_finest(Matrix *A, Pool *pool)
{
  Rank rank = *A->rank;
  rank.pool = pool;
  Level *level = level_new(rank, 0);
  level->A = A;
  return level;
}

Level *level_add_coarser(Level *level, int32_t rows, int64_t size)
{
  Rank rank = level->rank;
  rank.rows = rows;
  rank.size = size;
  Level *coarser = level->coarser = level_new(rank, level->depth + 1);
  coarser->b = vec_new(&rank, rank.pool);
  coarser->x = vec_new(&rank, rank.pool);
  return coarser;
}

static const LevelPart *part_of(const Rank *rank, int depth)
{
  static const LevelPart empty = {0};
  const LevelLayout *shape = &rank->input->skeleton->levels[depth];
  return rank->id % shape->stride == 0 ? &shape->parts[rank->id / shape->stride] : &empty;
}

void level_take_shapes(Level *level)
{
  const Rank *rank = &level->rank;
  for (; level; level = level->coarser) {
    level->part = part_of(rank, level->depth);
    pool_count(rank->pool, level->part->factor_bytes);
    if (level->depth > 0)
      level->A = matrix_of_shape(&level->rank, &level->part->A, MATRIX_GENERAL);
    if (level->depth + 1 < rank->input->skeleton->level_count)
      level_add_coarser(level, 1, (int64_t)part_of(rank, level->depth + 1)->A.cost.counts.rows);
  }
}

/* That factor is V D V', where column j of V is row j of I + D^-1 U. */
void level_prepare_sweep(Level *level, const double *diagonal)
{
  const Csr *a = &level->A->block;
  Pool *scratch = pool_child(level->rank.pool);
  const Csr columns = csr_new(scratch, a->rows, csr_entries(a));
  int32_t *order = POOL_NEW(scratch, int32_t, a->rows), stored = 0;
  for (int32_t j = 0; j < a->rows; j++) {
    for (int32_t k = a->start[j]; k < a->start[j + 1]; k++) {
      if (a->column[k] > j) {
        columns.column[stored] = a->column[k];
        columns.value[stored++] = a->value[k] / diagonal[j];
      }
    }
    columns.start[j + 1] = stored;
    order[j] = j;
  }
  level->factor = factor_pack(&level->rank, level->rank.pool, &columns, diagonal, order);
  pool_destroy(scratch);
}

void level_charge_passes(const Level *level, double passes)
{
  const double entries = passes * matrix_entries(level->A), rows = passes * (double)level->rank.size;
  rank_charge_work(
      &level->rank,
      (EsrWork){.flops = entries, .memory_bytes = (entries + rows) * ENTRY_BYTES, .indexed = entries, .rows = rows});
}

EsrStatus level_measure(Level *level)
{
  double sums[] = {(double)level->rank.size, matrix_entries(level->A), level->rank.size > 0};
  ESR_TRY(rank_reduce(&level->rank, ESR_SUM, sums, 3));
  level->size = (LevelSize){(int64_t)sums[0], (int64_t)sums[1], (int64_t)sums[2]};
  return ESR_OK;
}

EsrStatus level_residual(Level *level, const double *b, const double *x)
{
  ESR_TRY(matrix_multiply(level->A, SCOPE_ALL, x, level->r));
  vec_waxpy(&level->rank, level->r, -1, level->r, b);
  return ESR_OK;
}

void level_solve(const Level *level, const double *in, double *out)
{
  if (level->part)
    rank_charge_work(&level->rank, level->part->solve);
  else
    factor_solve(level->factor, in, out);
}

EsrStatus level_cycle(const Cycle *cycle, Level *level, const double *b, double *x)
{
  Level *coarser = level->coarser;
  ESR_TRY(cycle->smooth(level, b, x, true));
  if (!coarser)
    return ESR_OK;
  ESR_TRY(level_residual(level, b, x));
  ESR_TRY(cycle->restrict_residual(level));
  ESR_TRY(level_cycle(cycle, coarser, coarser->b, coarser->x));
  ESR_TRY(cycle->correct(level, x));
  return cycle->smooth(level, b, x, false);
}
