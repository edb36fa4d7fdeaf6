#include "solve/merged_ranks.h"

#include "base/fibers.h"
#include "base/memory_limit.h"
#include "base/thread_pool.h"
#include "linalg/vector.h"
#include "runtime/reduction_order.h"
#include "solve/equal_blocks.h"
#include "solve/rows_of_ranks.h"
#include "solve/thinned_states.h"

#include <string.h>

/* Merging pays for so many ranks with so few entries each, in a solve that may be so long. */
enum { LEAST_RANKS = 8, MOST_ENTRIES = 4000, LEAST_ITERATIONS = 30 };
/* A merged rank has about so many rows, so that its vectors stay in its core's cache from one kernel to the next. */
enum { ROWS = 4096, STACKS = 128 };

typedef struct {
  MergedRanks *all;
  Rank rank;
  int first, end; /* the ranks that it stands for */
  Matrix A;       /* the columns of its coupling are those of the whole matrix */
  Precond M;
  State states[MAX_STATES];
  Solver solver;
  int reducing;                    /* so many values; 0 where it only waits for the others */
  bool iterating, preconditioning; /* the latter while it waits for the solve of equal blocks */
} Merged;

struct MergedRanks {
  const Problem *problem;
  EsrSettings settings;
  Team team; /* of the ranks */
  int count, sharing;
  Merged *at;
  State whole[MAX_STATES];
  double (*sums)[FEW_REDUCED], total[FEW_REDUCED];
  EqualBlocks *equal;    /* may be NULL */
  BlockVectors *vectors; /* of each rank, for those */
  Fibers *fibers;        /* NULL until they first resume */
  ThreadPool *threads;
  bool ended;
};

/* The states, some vectors besides, a copy of the matrix, and as much again for the factors. */
static double bytes_of(const Problem *problem, const Method *method)
{
  return (double)problem->A->rows * (method_states(method) + 2) * method->vectors * sizeof(double) +
         2.0 * (double)problem_nonzeros(problem) * ENTRY_BYTES + (double)STACKS * FIBER_STACK_BYTES;
}

static void wait_for_all(Merged *own, int reducing)
{
  own->reducing = reducing;
  fibers_yield(own->all->fibers, own->rank.id);
}

static EsrStatus reduce(void *self, EsrReduction reduction, double *values, int count)
{
  Merged *own = self;
  g_assert(reduction == ESR_SUM);
  memcpy(own->all->sums[own->rank.id], values, (size_t)count * sizeof *values);
  wait_for_all(own, count);
  memcpy(values, own->all->total, (size_t)count * sizeof *values);
  return ESR_OK;
}

/* Recursive doubling adds neighbours, then neighbouring pairs, and so on. `sums` has what waits for its neighbour. */
static double dot(void *self, const double *x, const double *y)
{
  const Merged *own = self;
  const int32_t *partition = own->all->problem->partition, paired = 2 * own->all->team.surplus;
  double sums[32] = {0};
  int depth = 0;
  for (int rank = own->first, place = 0; rank < own->end; rank++) {
    const int32_t offset = partition[rank] - own->rank.first_row;
    sums[depth++] = vec_dot_uncharged(partition[rank + 1] - partition[rank], x + offset, y + offset);
    if (rank < paired && rank % 2 == 0)
      continue;
    for (int due = (rank < paired) + __builtin_ctz((unsigned)++place); due > 0 && depth > 1; due--, depth--)
      sums[depth - 2] += sums[depth - 1];
  }
  return sums[0];
}

static void ignore_work(void *self, EsrWork work, bool redundant)
{
  (void)self;
  (void)work;
  (void)redundant;
}

static void ignore_mark(void *self, EsrMark mark)
{
  (void)self;
  (void)mark;
}

static const EsrRuntime runtime = {.reduce = reduce, .work = ignore_work, .mark = ignore_mark, .dot = dot};

/* x is part of a whole state, so the other ranks' rows lie around it. */
static EsrStatus multiply(void *self, int exchange, const double *x, double *y)
{
  (void)exchange;
  Merged *own = self;
  wait_for_all(own, 0);
  product_apply(&own->A.block_product, x, y);
  product_apply(&own->A.coupling_product, x - own->rank.first_row, y);
  return ESR_OK;
}

static EsrStatus apply_blocks(Precond *M, const double *r, double *z)
{
  factor_solve(M->data, r, z);
  return ESR_OK;
}

static void split_blocks(Precond *M, FactorHalf half, const double *in, double *out)
{
  factor_apply_half(M->data, half, in, out);
}

static EsrStatus apply_equal_blocks(Precond *M, const double *r, double *z)
{
  Merged *own = M->data;
  for (int rank = own->first; rank < own->end; rank++) {
    const int32_t offset = own->all->problem->partition[rank] - own->rank.first_row;
    own->all->vectors[rank] = (BlockVectors){r + offset, z + offset};
  }
  own->preconditioning = true;
  wait_for_all(own, 0);
  own->preconditioning = false;
  return ESR_OK;
}

static const PrecondType precond_of_equal_blocks = {.apply = apply_equal_blocks};
static const PrecondType precond_of_blocks = {.apply = apply_blocks, .split = split_blocks};

static Precond precond_for(Merged *own, Pool *scratch)
{
  const EsrSettings *settings = &own->all->settings;
  const PrecondHolds holds = settings->preconditioner->holds;
  if (holds <= HOLDS_DIAGONAL)
    return *precond_create(settings->preconditioner, &own->A, NULL, own->rank.pool);
  if (own->all->equal)
    return (Precond){&precond_of_equal_blocks, .data = own};
  Factor **blocks = POOL_NEW(scratch, Factor *, own->end - own->first);
  for (int rank = own->first; rank < own->end; rank++) {
    const Csr block = rows_of_ranks(own->all->problem, scratch, rank, rank + 1, NULL);
    blocks[rank - own->first] =
        (holds == HOLDS_EXACT_FACTOR ? cholesky_exact : cholesky_incomplete)(&own->rank, scratch, &block);
  }
  return (Precond){&precond_of_blocks,
                   .data = factor_of_blocks(&own->rank, own->rank.pool, blocks, own->end - own->first,
                                            settings->method->preconditioning != PRECONDITIONING_SPLIT)};
}

/* Only a method without a preconditioner reads the block itself. */
static void load_matrix(Merged *own)
{
  const Problem *problem = own->all->problem;
  Pool *pool = own->rank.pool, *scratch = pool_child(pool);
  int32_t *target = POOL_NEW(scratch, int32_t, own->rank.rows);
  const bool sweeps = own->all->settings.method->preconditioning == PRECONDITIONING_NONE;
  own->A = (Matrix){&own->rank, .block = rows_of_ranks(problem, sweeps ? pool : scratch, own->first, own->end, NULL)};
  const LocalProduct block = product_plan(scratch, own->A.block, NULL);
  const LocalProduct coupling =
      product_plan(scratch, rows_of_ranks(problem, scratch, own->first, own->end, target), target);
  own->A.block_product = product_compact(pool, &block);
  own->A.coupling_product = product_compact(pool, &coupling);
  own->M = precond_for(own, scratch);
  own->A.block = sweeps ? own->A.block : (Csr){0};
  pool_destroy(scratch);
}

/* It has a power of two of the reduction's places, of which the first few have two ranks. */
static int first_rank(const MergedRanks *all, int index)
{
  const int place = index * ((1 << all->team.rounds) / all->count);
  return place + MIN(place, all->team.surplus);
}

static void set_up(Merged *own, MergedRanks *all, int index)
{
  const Problem *problem = all->problem;
  const EsrSettings *settings = &all->settings;
  const int first = first_rank(all, index), end = first_rank(all, index + 1);
  const int32_t origin = problem->partition[first], rows = problem->partition[end] - origin;
  Pool *pool = pool_create(memory_exhausted, NULL);
  *own = (Merged){all,
                  {&runtime, own, NULL, &problem->input, settings, index, origin, rows, rows, .pool = pool},
                  .first = first,
                  .end = end};
  load_matrix(own);
  for (int k = 0; k < method_states(settings->method); k++) {
    own->states[k].vector = POOL_NEW(pool, double *, settings->method->vectors);
    for (int v = 0; v < settings->method->vectors; v++)
      own->states[k].vector[v] = all->whole[k].vector[v] + origin;
  }
  own->solver = (Solver){.rank = &own->rank,
                         .method = settings->method,
                         .A = &own->A,
                         .M = &own->M,
                         .b = problem->input.b + origin,
                         .tolerance = settings->tolerance,
                         .max_iterations = settings->max_iterations,
                         .states = own->states,
                         .scratch = {vec_new(&own->rank, pool), vec_new(&own->rank, pool)},
                         .product = {multiply, own},
                         .outer = true};
}

static void run_merged(void *data, int index)
{
  MergedRanks *all = data;
  Merged *own = &all->at[index];
  set_up(own, all, index);
  for (wait_for_all(own, 0); !all->ended; wait_for_all(own, 0)) {
    own->iterating = true;
    own->solver.method->iterate(&own->solver);
    own->iterating = false;
  }
  pool_destroy(own->rank.pool);
}

static void resume_stack(int stack, void *data)
{
  const MergedRanks *all = data;
  for (int k = 0; k < all->sharing; k++)
    fibers_resume(all->fibers, stack * all->sharing + k);
}

static void resume_all(MergedRanks *all)
{
  thread_pool_run(all->threads, all->count / all->sharing, resume_stack, all);
}

MergedRanks *merged_ranks_create(const Problem *problem, const EsrSettings *settings)
{
  const int32_t ranks = problem->scenario->ranks;
  if (problem->skeleton || settings->method->drifts || settings->preconditioner->holds > HOLDS_EXACT_FACTOR ||
      ranks < LEAST_RANKS || settings_most_iterations(settings) < LEAST_ITERATIONS)
    return NULL;
  /* Large ranks merge only if under half of their blocks differ. Those are factorised a second time, which takes at
   * most half of the memory that the run expects. */
  const bool small = problem_nonzeros(problem) <= (int64_t)ranks * MOST_ENTRIES;
  if (bytes_of(problem, settings->method) + (small ? 0 : memory_expected() / 2) >= memory_spare() / 2)
    return NULL;
  EqualBlocks *equal = equal_blocks_find(problem, settings);
  if (!small && !equal)
    return NULL;
  MergedRanks *all = g_new(MergedRanks, 1);
  *all = (MergedRanks){problem, *settings, team_of(NULL, ranks, 1), .count = 1, .equal = equal};
  return all;
}

static void start(MergedRanks *all)
{
  const Problem *problem = all->problem;
  const EsrSettings *settings = &all->settings;
  while (all->count < 1 << all->team.rounds && (int64_t)all->count * ROWS < problem->A->rows)
    all->count *= 2;
  all->sharing = MAX(all->count / STACKS, 1);
  all->at = g_new(Merged, (size_t)all->count);
  all->sums = g_malloc_n((size_t)all->count, sizeof *all->sums);
  for (int k = 0; k < method_states(settings->method); k++)
    whole_state_allocate(&all->whole[k], (size_t)problem->A->rows, settings->method->vectors);
  all->fibers = fibers_create(all->count, all->sharing, run_merged, all);
  all->threads = thread_pool_create(MIN(thread_pool_default_size(), all->count));
  if (all->equal) {
    all->vectors = g_new(BlockVectors, (size_t)problem->scenario->ranks);
    equal_blocks_factorise(all->equal, (Rank){.runtime = &runtime, .settings = settings}, all->threads);
  }
  resume_all(all);
}

void merged_ranks_free(MergedRanks *merged)
{
  if (merged->fibers) {
    merged->ended = true;
    resume_all(merged);
    thread_pool_destroy(merged->threads);
    fibers_free(merged->fibers);
  }
  g_clear_pointer(&merged->equal, equal_blocks_free);
  g_free(merged->vectors);
  for (int k = 0; k < MAX_STATES; k++)
    whole_state_clear(&merged->whole[k]);
  g_free(merged->sums);
  g_free(merged->at);
  g_free(merged);
}

const State *merged_ranks_state(const MergedRanks *merged)
{
  return merged->at[0].solver.now; /* the first one's rows begin each vector */
}

void merged_ranks_resume(MergedRanks *merged, const State *whole)
{
  if (!merged->fibers)
    start(merged);
  whole_state_copy(whole, merged->settings.method->essential, (int32_t[]){0, merged->problem->A->rows},
                   merged->whole[0].vector, false);
  for (Merged *own = merged->at; own < merged->at + merged->count; own++) {
    own->rank.fault = (Fault){FAULT_NONE, 0};
    own->solver.now = own->states;
    own->solver.other = own->states + 1;
    own->states[0].shared = whole->shared;
  }
}

void merged_ranks_discard(const MergedRanks *merged)
{
  for (int k = 0; k < MAX_STATES; k++)
    whole_state_discard(&merged->whole[k]);
}

bool merged_ranks_iterate(MergedRanks *merged)
{
  const Merged *first = merged->at;
  const int32_t iteration = first->solver.now->shared.iteration;
  const Team team = team_of(NULL, merged->count, 1);
  if (solver_done(&first->solver))
    return false;
  do {
    if (first->preconditioning)
      equal_blocks_solve(merged->equal, merged->vectors, merged->threads);
    reduction_total(&team, ESR_SUM, merged->sums[0], FEW_REDUCED, first->reducing, merged->total);
    resume_all(merged);
  } while (first->iterating);
  return first->solver.now->shared.iteration > iteration;
}
