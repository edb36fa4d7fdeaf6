#include "multigrid/smoothed_aggregation.h"

#include "linalg/vector.h"
#include "multigrid/aggregation.h"
#include "multigrid/coarse_ownership.h"
#include "multigrid/distributed_product.h"
#include "multigrid/weighted_sweeps.h"

#include <math.h>

enum { POWER_STEPS = 10, CANDIDATE_SMOOTHINGS = 2, DENSE_ROW_ENTRIES = 100, DENSE_ROW_FACTOR = 10 };
/* Of |a_ij| / sqrt(a_ii a_jj), for a coupling to be strong. */
static const double least_strength = 0.01;
/* These keep a singular last level, and a candidate that smoothing has all but removed, from dividing by 0. */
static const double diagonal_shift = 1e-12, least_candidate = 1e-30;

/* What the steps of one coarsening share. */
typedef struct {
  Level *level;
  Pool *pool; /* freed after it */
  LocalRows A;
  double *root; /* of the diagonal, with the ghosts */
} Coarsening;

static double *with_ghosts(const Coarsening *c)
{
  return POOL_NEW(c->pool, double, c->level->rank.rows + c->level->A->halo.received);
}

static EsrStatus find_roots_of_diagonal(Coarsening *c)
{
  const Matrix *A = c->level->A;
  c->root = with_ghosts(c);
  for (int32_t i = 0; i < A->block.rows; i++)
    c->root[i] = sqrt(level_diagonal(A, i));
  return share_with_ghosts(&A->halo, c->root);
}

/* Leaves the level without a factor if its matrix is not positive definite. */
static void factorise_exactly(const Coarsening *c)
{
  Csr shifted = c->level->A->block;
  shifted.value = POOL_NEW(c->pool, double, csr_entries(&shifted));
  for (int32_t i = 0; i < shifted.rows; i++)
    for (int32_t k = shifted.start[i]; k < shifted.start[i + 1]; k++)
      shifted.value[k] = c->level->A->block.value[k] * (shifted.column[k] == i ? 1 + diagonal_shift : 1);
  c->level->factor = cholesky_exact(&c->level->rank, c->level->rank.pool, &shifted);
}

static StrengthGraph find_strong_couplings(const Coarsening *c)
{
  const Csr *a = &c->A.a;
  const Csr edges = csr_new(c->pool, a->rows, csr_entries(a));
  for (int32_t i = 0, stored = 0; i < a->rows; i++) {
    for (int32_t k = a->start[i]; k < a->start[i + 1]; k++) {
      edges.column[stored] = a->column[k];
      edges.value[stored] = fabs(a->value[k]) / (c->root[i] * c->root[a->column[k]]);
      stored += a->column[k] != i && edges.value[stored] > least_strength;
    }
    edges.start[i + 1] = stored;
  }
  level_charge_passes(c->level, 2);
  return (StrengthGraph){edges, &c->level->A->halo};
}

/* Gives each row the key of its aggregate, unless there are none at all. */
static EsrStatus aggregate(const Coarsening *c, CoarseRows *coarse, double *key)
{
  Coarsening own = *c;
  own.pool = pool_child(c->pool);
  const StrengthGraph graph = find_strong_couplings(&own);
  int32_t *roots = POOL_NEW(own.pool, int32_t, c->A.a.rows), count = 0;
  ESR_TRY(aggregation_find_roots(&graph, own.pool, roots, &count));
  ESR_TRY(coarse_rows_assign(c->level, count, own.pool, coarse));
  for (int32_t i = 0; i < c->A.a.rows; i++)
    key[i] = NO_AGGREGATE;
  for (int32_t k = 0; k < count; k++)
    key[roots[k]] = (double)(coarse->first_key + k);
  ESR_TRY(aggregation_join(&graph, own.pool, key));
  pool_destroy(own.pool);
  return ESR_OK;
}

/* On the finest level, ones that are smoothed towards A x = 0, which fits them to the boundary and to the scales of
 * the rows. T then takes ones on the next level to that vector. */
static EsrStatus find_candidate(const Coarsening *c, double *candidate)
{
  const double *zero = vec_new(&c->level->rank, c->pool);
  for (int32_t i = 0; i < c->A.a.rows; i++)
    candidate[i] = 1;
  for (int k = 0; c->level->depth == 0 && k < CANDIDATE_SMOOTHINGS; k++)
    ESR_TRY(weighted_sweeps_smooth(c->level, zero, candidate, false));
  return ESR_OK;
}

static LocalRows tentative_prolongator(const Coarsening *c, const double *key, const double *candidate, int32_t own)
{
  const int32_t n = c->A.a.rows;
  const KeyedRows T = {n, POOL_NEW(c->pool, int32_t, n + 1), POOL_NEW(c->pool, KeyedEntry, n)};
  for (int32_t i = 0, stored = 0; i < n; i++) {
    if (key[i] != NO_AGGREGATE)
      T.entry[stored++] =
          (KeyedEntry){(int64_t)key[i], fabs(candidate[i]) > least_candidate ? candidate[i] : least_candidate};
    T.start[i + 1] = stored;
  }
  const LocalRows none = local_rows_none(c->pool, own);
  return local_rows_append(&c->level->rank, c->pool, &none, T);
}

/* By the power method on D^-1/2 A D^-1/2, which needs only one reduction. */
static EsrStatus estimate_spectral_radius(const Coarsening *c, double *radius)
{
  Level *level = c->level;
  const Rank *rank = &level->rank;
  double *v = level->r, *scaled = vec_new(rank, c->pool), squares[2] = {0};
  for (int32_t i = 0; i < rank->rows; i++)
    v[i] = row_noise(rank->id, i) - 0.5;
  for (int k = 1; k <= POWER_STEPS; k++) {
    squares[0] = k == POWER_STEPS ? vec_dot(rank, v, v) : 0;
    vec_over(rank, scaled, c->root, v);
    ESR_TRY(matrix_multiply(level->A, SCOPE_ALL, scaled, v));
    vec_over(rank, v, c->root, v);
  }
  squares[1] = vec_dot(rank, v, v);
  ESR_TRY(rank_reduce(rank, ESR_SUM, squares, 2));
  *radius = squares[1] > squares[0] ? sqrt(squares[1] / squares[0]) : 1;
  return ESR_OK;
}

/* A row of P with k entries puts k^2 into the coarse matrix. */
static bool is_dense_row(const Coarsening *c, int32_t row)
{
  const double entries = c->A.a.start[row + 1] - c->A.a.start[row];
  const LevelSize size = c->level->size;
  return entries > DENSE_ROW_ENTRIES && entries > DENSE_ROW_FACTOR * (double)size.nonzeros / (double)size.rows;
}

/* I - omega D^-1 A, but I in dense rows. */
static Csr jacobi_step(const Coarsening *c, double omega)
{
  const Csr *a = &c->A.a;
  const Csr step = csr_new(c->pool, a->rows, csr_entries(a));
  for (int32_t i = 0, stored = 0; i < a->rows; i++) {
    const double factor = is_dense_row(c, i) ? 0 : omega / (c->root[i] * c->root[i]);
    for (int32_t k = a->start[i]; k < a->start[i + 1]; k++) {
      step.column[stored] = a->column[k];
      step.value[stored] = (a->column[k] == i) - factor * a->value[k];
      stored += step.value[stored] != 0;
    }
    step.start[i + 1] = stored;
  }
  level_charge_passes(c->level, 2);
  return step;
}

/* Adds the coarser level, unless no row has an aggregate. */
static EsrStatus build_prolongator(Coarsening c)
{
  Level *level = c.level;
  c.pool = pool_child(c.pool);
  double *key = with_ghosts(&c), *candidate = vec_new(&level->rank, c.pool), radius = 0;
  CoarseRows coarse = {0};
  ESR_TRY(aggregate(&c, &coarse, key));
  if (coarse.total == 0)
    return ESR_OK;
  ESR_TRY(find_candidate(&c, candidate));
  ESR_TRY(estimate_spectral_radius(&c, &radius));
  const Csr step = jacobi_step(&c, 4 / (3 * radius));
  const LocalRows T = tentative_prolongator(&c, key, candidate, coarse.own);
  LocalRows P = {0};
  ESR_TRY(distributed_product(&level->A->halo, &step, &T, c.pool, &P));
  level_add_coarser(level, coarse.own, coarse.own)->stride = coarse.stride;
  level->P = local_rows_to_matrix(&level->coarser->rank, &P);
  pool_destroy(c.pool);
  return matrix_connect_all(level->P);
}

static EsrStatus build_coarse_matrix(const Coarsening *c)
{
  Level *level = c->level;
  const LocalRows P = local_rows_of_matrix(level->P, c->pool);
  rank_charge(&level->rank, 0, 6.0 * csr_entries(&P.a) * ENTRY_BYTES); /* it was sorted, and now is copied */
  LocalRows AP = {0}, coarse = {0};
  ESR_TRY(distributed_product(&level->A->halo, &c->A.a, &P, c->pool, &AP));
  ESR_TRY(distributed_transposed_product(&level->P->halo, &P, &AP, c->pool, &coarse));
  level->coarser->A = local_rows_to_matrix(&level->coarser->rank, &coarse);
  level_charge_passes(level->coarser, 4);
  return ESR_OK;
}

EsrStatus smoothed_aggregation_coarsen(Level *level)
{
  Coarsening c = {.level = level, .pool = pool_child(level->rank.pool)};
  const bool is_small = coarse_is_last((double)level->size.rows, level->rank.roster->ranks, level->stride);
  ESR_TRY(find_roots_of_diagonal(&c));
  if (is_small)
    factorise_exactly(&c);
  if (!level->factor)
    weighted_sweeps_prepare(level, c.root);
  if (!is_small && level->depth + 1 < MAX_HIERARCHY_LEVELS) {
    c.A = local_rows_of_matrix(level->A, c.pool);
    level_charge_passes(level, 2);
    ESR_TRY(build_prolongator(c));
  }
  if (level->coarser)
    ESR_TRY(build_coarse_matrix(&c));
  pool_destroy(c.pool);
  return ESR_OK;
}
