#include "skeleton/kernel_costs.h"

#include "base/memory_limit.h"
#include "linalg/vector.h"
#include "precond/precond.h"

#include <string.h>

static void add_work(void *total, EsrWork work, bool redundant)
{
  (void)redundant;
  *(EsrWork *)total = work_sum(*(EsrWork *)total, work);
}

static const EsrRuntime counting = {.work = add_work};

static Rank open_rank(const EsrInput *input, const EsrRoster *roster, int id, EsrWork *total)
{
  Rank rank = {.runtime = &counting,
               .self = total,
               .roster = roster,
               .input = input,
               .id = id,
               .pool = pool_create(memory_exhausted, NULL)};
  rank_locate(&rank);
  return rank;
}

MatrixCost kernel_costs_of_matrix(const EsrInput *input, int ranks, int rank)
{
  const EsrRoster roster = {.ranks = ranks};
  EsrWork work = {0};
  Rank own = open_rank(input, &roster, rank, &work);
  const MatrixCost cost = matrix_shape(matrix_load(&own, &input->matrix, MATRIX_GENERAL)).cost;
  pool_destroy(own.pool);
  return cost;
}

FactorCost kernel_costs_of_factor(const EsrInput *input, int ranks, int rank, bool exact, bool definite)
{
  const EsrRoster roster = {.ranks = ranks};
  EsrWork work = {0};
  Rank own = open_rank(input, &roster, rank, &work);
  const Symmetry symmetry = definite ? MATRIX_DEFINITE : MATRIX_SYMMETRIC;
  Precond M = {.type = exact ? &precond_block_jacobi : &precond_block_ic0,
               .A = matrix_load(&own, &input->matrix, input->symmetric ? symmetry : MATRIX_GENERAL)};
  double *vector = vec_new(&own, own.pool);
  const double before = pool_bytes(own.pool);
  work = (EsrWork){0};
  M.type->set_up(&M, own.pool);
  FactorCost cost = {.set_up = work, .bytes = pool_bytes(own.pool) - before, .fault = own.fault};
  work = (EsrWork){0};
  if (own.fault.kind == FAULT_NONE)
    precond_apply(&M, vector, vector);
  cost.solve = work;
  pool_destroy(own.pool);
  return cost;
}

/* For structs of nothing but doubles. */
static void move_towards(void *a, const void *b, size_t bytes, double t)
{
  for (size_t offset = 0; offset < bytes; offset += sizeof(double)) {
    double from = 0, to = 0;
    memcpy(&from, (const char *)a + offset, sizeof from);
    memcpy(&to, (const char *)b + offset, sizeof to);
    from += t * (to - from);
    memcpy((char *)a + offset, &from, sizeof from);
  }
}

MatrixCost matrix_cost_between(MatrixCost a, MatrixCost b, double t)
{
  move_towards(&a, &b, sizeof a, t);
  return a;
}

FactorCost factor_cost_between(FactorCost a, FactorCost b, double t)
{
  move_towards(&a, &b, offsetof(FactorCost, fault), t);
  return a;
}

static double ratio(double now, double before)
{
  return before > 0 ? now / before : 0;
}

/* The flops go with the entries, and all else with the entries and the rows. */
static EsrWork product_scaled(EsrWork like, double entries, double rows, double new_entries, double new_rows)
{
  EsrWork work = work_times(ratio(new_entries + new_rows, entries + rows), like);
  work.flops = ratio(new_entries, entries) * like.flops;
  return work;
}

MatrixCost matrix_cost_scaled(MatrixCost like, MatrixCounts counts)
{
  const MatrixCounts old = like.counts;
  return (MatrixCost){counts,
                      product_scaled(like.block, old.entries - old.coupling_entries, old.rows,
                                     counts.entries - counts.coupling_entries, counts.rows),
                      product_scaled(like.coupling, old.coupling_entries, old.coupled_rows, counts.coupling_entries,
                                     counts.coupled_rows),
                      like.bytes * ratio(counts.entries + counts.rows, old.entries + old.rows),
                      like.coupling_bytes * ratio(counts.coupling_entries, old.coupling_entries)};
}
