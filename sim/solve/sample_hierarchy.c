#include "solve/sample_hierarchy.h"

#include <pthread.h>

#include "base/memory_limit.h"
#include "base/thread_pool.h"
#include "precond/precond.h"
#include "solve/run_ranks_in_lockstep.h"

typedef struct {
  SampledHierarchy hierarchy;
  pthread_mutex_t mutex;
  const Precond *first; /* rank 0's, which shows between two steps how far all have come */
} Sampling;

static RankShape copy_shape(const Matrix *A, Pool *pool)
{
  RankShape shape = matrix_shape(A);
  Channel *channels = POOL_NEW(pool, Channel, shape.needs.count);
  for (int c = 0; c < shape.needs.count; c++)
    channels[c] = coarse_channel(shape.needs.channel[c].peer, shape.needs.channel[c].elements);
  shape.needs.channel = channels;
  return shape;
}

static void note_level(SampledHierarchy *hierarchy, const Level *level)
{
  if (hierarchy->count == level->depth) {
    hierarchy->level[level->depth].size = level->size;
    hierarchy->level[level->depth].stride = level->stride;
    hierarchy->level[hierarchy->count++].parts = POOL_NEW(hierarchy->pool, LevelPart, hierarchy->ranks);
  }
  hierarchy->level[level->depth].parts[level->rank.id] =
      (LevelPart){copy_shape(level->A, hierarchy->pool),
                  level->P ? copy_shape(level->P, hierarchy->pool) : (RankShape){.needs = {0}},
                  factor_solve_work(level->factor), factor_bytes(level->factor)};
}

/* Nothing fails here. The mark makes the ranks stop at each step, and the last step brings the last work. */
static void set_up(void *observer, Rank rank)
{
  Sampling *sampling = observer;
  rank_locate(&rank);
  rank.pool = pool_create(memory_exhausted, NULL);
  rank_mark(&rank, ESR_PHASE_RELOAD, 0);
  Matrix *A = matrix_load(&rank, &rank.input->matrix, MATRIX_DEFINITE);
  Precond *M = precond_create(rank.settings->preconditioner, A, NULL, rank.pool);
  if (rank.id == 0)
    sampling->first = M;
  matrix_connect(A);
  M->type->connect(M);
  rank_reduce(&rank, ESR_SUM, &(double){0}, 1);
  pthread_mutex_lock(&sampling->mutex);
  for (const Level *level = M->levels; level; level = level->coarser)
    note_level(&sampling->hierarchy, level);
  pthread_mutex_unlock(&sampling->mutex);
  pool_destroy(rank.pool);
}

/* The one that was measured last, or NULL. */
static const Level *level_in_hand(const Precond *M)
{
  const Level *last = NULL;
  for (const Level *level = M->levels; level && level->size.rows > 0; level = level->coarser)
    last = level;
  return last;
}

/* The width is in bytes so far. */
static void add_step(CoarseningCost *cost, const LocalJob *job, double entries)
{
  const CallKind kind = job->endpoints[0].call.kind;
  cost->exchanges += kind == CALL_EXCHANGE;
  cost->reductions += kind == CALL_REDUCE;
  for (int rank = 0; rank < job->roster.ranks; rank++) {
    const Call *call = &job->endpoints[rank].call;
    cost->per_entry = work_sum(cost->per_entry, work_times(1 / entries, work_sum(call->work, call->meanwhile)));
    for (int k = 0; kind == CALL_EXCHANGE && k < call->send_count; k++)
      cost->width += (double)call->sends[k].bytes;
  }
}

/* A skeleton measures its levels itself, which is one of the reductions. */
static void settle_cost(const SampledHierarchy *hierarchy, int depth, CoarseningCost *cost)
{
  double bytes = 0;
  for (int32_t rank = 0; rank < hierarchy->ranks; rank++) {
    const Channels needs = hierarchy->level[depth].parts[rank].A.needs;
    for (int c = 0; c < needs.count; c++)
      bytes += (double)needs.channel[c].elements * sizeof(double);
  }
  cost->width = bytes > 0 ? cost->width / bytes : cost->exchanges;
  cost->reductions--;
}

SampledHierarchy sample_hierarchy(const SampleProblem *sample, Pool *pool)
{
  Sampling sampling = {.hierarchy = {.pool = pool, .ranks = sample->scenario.ranks}};
  SampledHierarchy *hierarchy = &sampling.hierarchy;
  pthread_mutex_init(&sampling.mutex, NULL);
  g_autoptr(LocalJob) job = local_job_create(&sample->problem, &sample->scenario.settings);
  job->instead = set_up;
  job->observer = &sampling;
  g_autoptr(Lockstep) lockstep = lockstep_start(job, thread_pool_default_size());
  for (const int32_t *members = NULL; lockstep_members(lockstep, &members) > 0; lockstep_advance(lockstep, NULL)) {
    const Level *level = level_in_hand(sampling.first);
    if (level)
      add_step(&hierarchy->level[level->depth].coarsening, job, (double)level->size.nonzeros);
  }
  for (int depth = 0; depth < hierarchy->count; depth++)
    settle_cost(hierarchy, depth, &hierarchy->level[depth].coarsening);
  pthread_mutex_destroy(&sampling.mutex);
  return *hierarchy;
}
