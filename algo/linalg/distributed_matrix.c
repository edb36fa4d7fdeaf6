#include "linalg/distributed_matrix.h"

#include "linalg/vector.h"
#include "runtime/sort.h"

static bool is_own(const Rank *rank, int32_t column)
{
  return column >= rank->first_row && column < rank->first_row + rank->rows;
}

static int64_t count_coupling(const Rank *rank, const EsrRows *rows)
{
  const int64_t *start = &rows->start[rank->first_row - rows->first_row];
  int64_t count = 0;
  for (int64_t k = start[0]; k < start[rank->rows]; k++)
    count += !is_own(rank, rows->column[k]);
  return count;
}

Channels matrix_needs(const Rank *rank, Pool *pool, const EsrRows *rows, int32_t **columns, int32_t *count)
{
  const int64_t *start = &rows->start[rank->first_row - rows->first_row];
  Pool *scratch = pool_child(pool);
  int32_t *foreign = POOL_NEW(scratch, int32_t, count_coupling(rank, rows));
  int64_t found = 0;
  for (int64_t k = start[0]; k < start[rank->rows]; k++)
    if (!is_own(rank, rows->column[k]))
      foreign[found++] = rows->column[k];
  *count = (int32_t)sort_unique(foreign, found);
  *columns = memcpy(POOL_NEW(pool, int32_t, *count), foreign, (size_t)*count * sizeof *foreign);

  const int32_t *partition = rank->input->partition;
  int32_t *local = POOL_NEW(pool, int32_t, *count);
  int owners = 0;
  for (int32_t g = 0; g < *count; g = lower_bound(foreign, *count, partition[rank_owner(rank, foreign[g]) + 1]))
    owners++;
  Channels needs = {0, POOL_NEW(pool, Channel, owners)};
  for (int32_t g = 0; g < *count;) {
    Channel *channel = &needs.channel[needs.count++];
    *channel = (Channel){.peer = rank_owner(rank, foreign[g]), .rows = &local[g]};
    for (; g < *count && foreign[g] < partition[channel->peer + 1]; g++)
      channel->rows[channel->count++] = foreign[g] - partition[channel->peer];
    channel->elements = channel->count;
  }
  pool_destroy(scratch);
  return needs;
}

static void charge_reload(const Rank *rank, double entries)
{
  rank_charge_reload(rank, entries * ENTRY_BYTES + (double)rank->size * sizeof(int32_t));
}

Matrix *matrix_of_shape(Rank *rank, const RankShape *shape, Symmetry symmetry)
{
  const double before = pool_bytes(rank->pool);
  Matrix *A = POOL_NEW(rank->pool, Matrix, 1);
  *A = (Matrix){.rank = rank,
                .symmetry = symmetry,
                .cost = &shape->cost,
                .block_product.work = shape->cost.block,
                .coupling_product.work = shape->cost.coupling,
                .halo.receives = shape->needs,
                .ghosts = channels_buffer(rank, rank->pool, shape->needs)};
  pool_count(rank->pool, before + shape->cost.bytes - pool_bytes(rank->pool));
  return A;
}

double matrix_entries(const Matrix *A)
{
  return A->cost ? A->cost->counts.entries : (double)csr_entries(&A->block) + csr_entries(&A->coupling);
}

RankShape matrix_shape(const Matrix *A)
{
  MatrixCounts counts = {.rows = A->block.rows,
                         .entries = matrix_entries(A),
                         .coupled_rows = A->coupling.rows,
                         .coupling_entries = csr_entries(&A->coupling)};
  for (int32_t i = 0; i < A->block.rows; i++) {
    for (int32_t k = A->block.start[i]; k < A->block.start[i + 1]; k++) {
      counts.lower += A->block.column[k] < i;
      counts.upper += A->block.column[k] > i;
    }
  }
  return (RankShape){A->halo.receives,
                     {counts, A->block_product.work, A->coupling_product.work, A->bytes,
                      counts.coupling_entries * sizeof(int32_t) + (double)A->coupling_product.run_count * sizeof(Run)}};
}

Matrix *matrix_load(Rank *rank, const EsrRows *rows, Symmetry symmetry)
{
  if (rank->input->skeleton) {
    const RankShape *shape = &rank->input->skeleton->shapes[rank->id];
    charge_reload(rank, shape->cost.counts.entries);
    return matrix_of_shape(rank, shape, symmetry);
  }
  const double before = pool_bytes(rank->pool);
  const int64_t *start = &rows->start[rank->first_row - rows->first_row];
  const int64_t entries = start[rank->rows] - start[0], coupling_entries = count_coupling(rank, rows);
  int32_t *ghost_columns = NULL, ghost_count = 0;
  Matrix *A = POOL_NEW(rank->pool, Matrix, 1);
  *A = (Matrix){.rank = rank,
                .symmetry = symmetry,
                .block = csr_new(rank->pool, rank->rows, entries - coupling_entries),
                .coupling = csr_new(rank->pool, rank->rows, coupling_entries),
                .coupled_row = POOL_NEW(rank->pool, int32_t, rank->rows)};
  A->halo.receives = matrix_needs(rank, rank->pool, rows, &ghost_columns, &ghost_count);
  A->ghosts = POOL_NEW(rank->pool, double, ghost_count);

  int32_t inside = 0, outside = 0, coupled = 0;
  for (int32_t i = 0; i < rank->rows; i++) {
    for (int64_t k = start[i]; k < start[i + 1]; k++) {
      if (is_own(rank, rows->column[k])) {
        A->block.column[inside] = rows->column[k] - rank->first_row;
        A->block.value[inside++] = rows->value[k];
      } else {
        A->coupling.column[outside] = lower_bound(ghost_columns, ghost_count, rows->column[k]);
        A->coupling.value[outside++] = rows->value[k];
      }
    }
    A->block.start[i + 1] = inside;
    if (outside > A->coupling.start[coupled]) {
      A->coupled_row[coupled++] = i;
      A->coupling.start[coupled] = outside;
    }
  }
  A->coupling.rows = coupled;
  A->block_product = product_plan(rank->pool, A->block, NULL);
  A->coupling_product = product_plan(rank->pool, A->coupling, A->coupled_row);
  A->bytes = pool_bytes(rank->pool) - before;
  charge_reload(rank, (double)entries);
  return A;
}

static EsrStatus connect(Matrix *A, bool lost_only)
{
  const Rank *rank = A->rank;
  Channels sends = {0};
  ESR_TRY(channels_announce(rank, rank->pool, A->halo.receives, lost_only, &sends));
  if (!lost_only || rank_is_lost(rank))
    A->halo = halo_make(rank, rank->pool, sends, A->halo.receives);
  return ESR_OK;
}

EsrStatus matrix_connect(Matrix *A)
{
  return connect(A, true);
}

EsrStatus matrix_connect_all(Matrix *A)
{
  return connect(A, false);
}

/* It reads `inputs` elements of x. */
static void charge(const Matrix *A, const LocalProduct *product, int64_t inputs)
{
  rank_charge_work(A->rank, work_sum(product->work, (EsrWork){.memory_bytes = (double)inputs * sizeof(double)}));
}

void matrix_multiply_block(const Matrix *A, const double *x, double *y)
{
  product_apply(&A->block_product, x, y);
  charge(A, &A->block_product, A->rank->size);
}

static void multiply_own_part(const Matrix *A, Scope scope, const double *x, double *y)
{
  if (scope == SCOPE_SURVIVORS_TO_LOST)
    vec_zero(A->rank, y);
  else
    matrix_multiply_block(A, x, y);
}

EsrStatus matrix_multiply_through(const Matrix *A, const Halo *halo, Scope scope, const LocalProduct *coupling,
                                  double *ghosts, const double *x, double *y)
{
  const bool wanted = scope == SCOPE_ALL || rank_is_lost(A->rank), overlap = A->rank->settings->overlap;
  halo_start(halo, scope, x, ghosts);
  if (wanted && overlap)
    multiply_own_part(A, scope, x, y);
  ESR_TRY(halo_finish(halo));
  if (!wanted)
    return ESR_OK;
  if (!overlap)
    multiply_own_part(A, scope, x, y);
  product_apply(coupling, ghosts, y);
  charge(A, &A->coupling_product, A->halo.received); /* the plain solver's work, wherever the ghosts lie */
  return ESR_OK;
}

EsrStatus matrix_multiply(Matrix *A, Scope scope, const double *x, double *y)
{
  return matrix_multiply_through(A, &A->halo, scope, &A->coupling_product, A->ghosts, x, y);
}

static void multiply_block_transposed(const Matrix *A, const double *x, double *y)
{
  vec_zero(A->rank, y);
  product_add_transposed(&A->block_product, x, y);
  charge(A, &A->block_product, A->rank->size);
}

EsrStatus matrix_multiply_transposed(Matrix *A, const double *x, double *y)
{
  memset(A->ghosts, 0, (size_t)channels_rows(A->halo.receives) * sizeof *A->ghosts);
  product_add_transposed(&A->coupling_product, x, A->ghosts);
  charge(A, &A->coupling_product, A->halo.received);
  if (!A->rank->settings->overlap)
    multiply_block_transposed(A, x, y);
  halo_return_start(&A->halo, A->ghosts);
  if (A->rank->settings->overlap)
    multiply_block_transposed(A, x, y);
  return halo_return_finish(&A->halo, y);
}
