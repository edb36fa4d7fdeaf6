#include "solve/equal_blocks.h"

#include "base/hash.h"
#include "base/huge_pages.h"
#include "base/list.h"
#include "base/memory_limit.h"
#include "linalg/triangular_lanes.h"
#include "methods/method_common.h"
#include "solve/rows_of_ranks.h"

#include <math.h>
#include <string.h>

/* The solve of a group takes about as long as those of so many single blocks. */
static const double group_cost = 2;
/* A task has about so many rows in each lane. */
enum { TASK_ROWS = 1024 };

typedef struct {
  int32_t example;      /* the first rank that has it */
  int32_t group, lanes; /* its latest group, and how many ranks that has */
  Pool *pool;
  LaneFactor factor;
} Block;

/* Lanes that are left over repeat the first. */
typedef struct {
  int32_t block;
  int32_t ranks[FACTOR_LANES];
} Group;

struct EqualBlocks {
  const Problem *problem;
  bool exact;
  LIST(Block) blocks;
  LIST(Group) groups; /* in the order of their first ranks */
  int32_t most_rows, task_groups;
};

typedef struct {
  const Problem *problem;
  uint64_t *hashes;
} Hashing;

static void hash_block(int rank, void *data)
{
  const Hashing *hashing = data;
  const int32_t first = hashing->problem->partition[rank], end = hashing->problem->partition[rank + 1];
  uint64_t sum = hash_absorb(0, (uint64_t)(end - first));
  for (int32_t i = first; i < end; i++) {
    const EsrRow row = rows_get(&hashing->problem->input.matrix, i);
    for (int32_t k = 0; k < row.count; k++) {
      uint64_t bits = 0;
      memcpy(&bits, &row.value[k], sizeof bits);
      if (row.column[k] >= first && row.column[k] < end)
        sum += hash_absorb(hash_absorb(0, (uint64_t)(i - first) << 32 | (uint64_t)(row.column[k] - first)), bits);
    }
  }
  hashing->hashes[rank] = sum;
}

static void join_group(EqualBlocks *all, int32_t number, int32_t rank)
{
  Block *block = &all->blocks.at[number];
  if (block->lanes % FACTOR_LANES == 0) {
    block->group = (int32_t)all->groups.count;
    block->lanes = 0;
    *LIST_ADD(all->groups) = (Group){number, {rank, rank, rank, rank}};
  }
  g_assert(all->groups.at);
  all->groups.at[block->group].ranks[block->lanes++] = rank;
}

static void form_groups(EqualBlocks *all, uint64_t *hashes)
{
  const int32_t ranks = all->problem->scenario->ranks, *partition = all->problem->partition;
  g_autoptr(GHashTable) known = g_hash_table_new(g_int64_hash, g_int64_equal);
  g_autofree int32_t *block_of = g_new(int32_t, (size_t)ranks);
  for (int32_t rank = 0; rank < ranks; rank++) {
    const uint64_t *first = g_hash_table_lookup(known, &hashes[rank]);
    block_of[rank] = first ? block_of[first - hashes] : (int32_t)all->blocks.count;
    if (!first) {
      g_hash_table_add(known, &hashes[rank]);
      LIST_ADD(all->blocks)->example = rank;
    }
    g_assert(all->blocks.at);
    join_group(all, block_of[rank], rank);
    all->most_rows = MAX(all->most_rows, partition[rank + 1] - partition[rank]);
  }
  all->task_groups = MAX(TASK_ROWS / all->most_rows, 1);
}

EqualBlocks *equal_blocks_find(const Problem *problem, const EsrSettings *settings)
{
  const PrecondHolds holds = settings->preconditioner->holds;
  if ((holds != HOLDS_EXACT_FACTOR && holds != HOLDS_INCOMPLETE_FACTOR) ||
      settings->method->preconditioning == PRECONDITIONING_SPLIT)
    return NULL;
  const int ranks = problem->scenario->ranks, size = thread_pool_default_size();
  g_autofree uint64_t *hashes = g_new(uint64_t, (size_t)ranks);
  ThreadPool *threads = thread_pool_create(MIN(size, ranks));
  thread_pool_run(threads, ranks, hash_block, &(Hashing){problem, hashes});
  thread_pool_destroy(threads);
  EqualBlocks *all = g_new(EqualBlocks, 1);
  *all = (EqualBlocks){.problem = problem, .exact = holds == HOLDS_EXACT_FACTOR, .most_rows = 1};
  form_groups(all, hashes);
  if (group_cost * ceil((double)all->groups.count / size) >= ceil((double)ranks / size))
    g_clear_pointer(&all, equal_blocks_free);
  return all;
}

void equal_blocks_free(EqualBlocks *blocks)
{
  for (guint k = 0; k < blocks->blocks.count; k++)
    pool_destroy(blocks->blocks.at[k].pool);
  g_free(blocks->blocks.at);
  g_free(blocks->groups.at);
  g_free(blocks);
}

typedef struct {
  const EqualBlocks *all;
  Rank view;
} Factorising;

static void factorise(int number, void *data)
{
  const Factorising *factorising = data;
  const EqualBlocks *all = factorising->all;
  Block *block = &all->blocks.at[number];
  block->pool = pool_create(memory_exhausted, NULL);
  Pool *scratch = pool_child(block->pool);
  Rank *rank = POOL_NEW(block->pool, Rank, 1);
  *rank = factorising->view;
  const Csr rows = rows_of_ranks(all->problem, scratch, block->example, block->example + 1, NULL);
  block->factor =
      lane_factor_of(block->pool, (all->exact ? cholesky_exact : cholesky_incomplete)(rank, block->pool, &rows));
  pool_destroy(scratch);
}

void equal_blocks_factorise(EqualBlocks *blocks, Rank view, ThreadPool *threads)
{
  thread_pool_run(threads, (int)blocks->blocks.count, factorise, &(Factorising){blocks, view});
}

typedef struct {
  const EqualBlocks *all;
  const BlockVectors *vectors;
} Solving;

static void solve_groups(int task, void *data)
{
  const Solving *solving = data;
  const EqualBlocks *all = solving->all;
  const Group *first = all->groups.at + (ptrdiff_t)task * all->task_groups;
  const Group *end = all->groups.at + MIN((guint)((task + 1) * all->task_groups), all->groups.count);
  g_autofree char *bytes = g_malloc((size_t)all->most_rows * FACTOR_LANES * sizeof(double) + CACHE_LINE_BYTES);
  double *room = (double *)(bytes + -(uintptr_t)bytes % CACHE_LINE_BYTES);
  for (const Group *group = first; group < end; group++) {
    const double *in[FACTOR_LANES];
    double *out[FACTOR_LANES];
    for (int lane = 0; lane < FACTOR_LANES; lane++) {
      in[lane] = solving->vectors[group->ranks[lane]].r;
      out[lane] = solving->vectors[group->ranks[lane]].z;
    }
    lane_factor_solve(all->blocks.at[group->block].factor, in, out, room);
  }
}

void equal_blocks_solve(const EqualBlocks *blocks, const BlockVectors *vectors, ThreadPool *threads)
{
  thread_pool_run(threads, ((int)blocks->groups.count + blocks->task_groups - 1) / blocks->task_groups, solve_groups,
                  &(Solving){blocks, vectors});
}
