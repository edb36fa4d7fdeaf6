/* Checkpoint and roll back. Every `interval` iterations each rank keeps its state, and also puts it into the memory of
 * its backups or onto shared storage. Survivors roll back from their own memory either way.
 *
 * In memory, vector v of iteration j has the tag j * count + v, for a state of `count` stored vectors. On storage, two
 * slots take the states in turn and a third names the last one that all ranks wrote. */
#include "resilience/strategy.h"

#include <string.h>

enum { COMMIT_SLOT = 2 };

static int slots(const EsrSettings *settings)
{
  return 2 * settings_stored_vectors(settings);
}

static EsrStatus send_state(Protection *protection, Copies *copies)
{
  const State *now = protection->solver->now;
  const int count = settings_stored_vectors(protection->rank->settings);
  for (int v = 0; v < count; v++)
    ESR_TRY(copies_send(copies, (int64_t)now->shared.iteration * count + v, now->vector[v]));
  return ESR_OK;
}

/* Moves the state to or from the storage slot of an iteration, while `sharers` ranks do likewise. */
static void transfer(Protection *protection, int32_t iteration, bool saving, int sharers)
{
  const Rank *rank = protection->rank;
  State *now = protection->solver->now;
  const int count = settings_stored_vectors(rank->settings), slot = iteration / rank->settings->interval % 2;
  const size_t vector_bytes = (size_t)rank->rows * sizeof(double),
               bytes = sizeof(Replicated) + (size_t)count * vector_bytes;
  Pool *pool = pool_child(rank->pool);
  char *image = POOL_NEW(pool, char, bytes);
  if (!saving)
    rank->runtime->restore(rank->self, slot, image, bytes);
  char *place = image;
  for (int v = -1; v < count; v++) {
    void *part = v < 0 ? (void *)&now->shared : now->vector[v];
    const size_t size = v < 0 ? sizeof(Replicated) : vector_bytes;
    memcpy(saving ? place : part, saving ? part : place, size);
    place += size;
  }
  if (saving)
    rank->runtime->save(rank->self, slot, image, bytes);
  const double doubles = method_scalars(rank->settings->method) + (double)count * (double)rank->size;
  const double moved = offsetof(Replicated, scalar) + doubles * sizeof(double);
  rank_charge_redundant(rank, moved, moved * sharers);
  pool_destroy(pool);
}

static EsrStatus store_state(Protection *protection)
{
  Rank *rank = protection->rank;
  const int32_t iteration = protection->solver->now->shared.iteration;
  transfer(protection, iteration, true, rank->roster->ranks);
  ESR_TRY(rank_share_fault(rank));
  rank->runtime->save(rank->self, COMMIT_SLOT, &iteration, sizeof iteration);
  return ESR_OK;
}

static EsrStatus before_iteration(Protection *protection)
{
  Solver *s = protection->solver;
  const int32_t iteration = s->now->shared.iteration;
  if (iteration % protection->rank->settings->interval >= solver_last_stride(s) ||
      iteration <= snapshot_latest(protection))
    return ESR_OK;
  solver_mark(s, ESR_PHASE_CHECKPOINT);
  ESR_TRY(protection->copies ? send_state(protection, protection->copies) : store_state(protection));
  snapshot_take(protection);
  solver_mark(s, ESR_PHASE_OTHER);
  return ESR_OK;
}

/* The last state that all ranks have written. */
static EsrStatus roll_back_to_storage(Recovery *recovery, int32_t *iteration)
{
  Protection *protection = recovery->protection;
  const Rank *rank = protection->rank;
  rank->runtime->restore(rank->self, COMMIT_SLOT, iteration, sizeof *iteration);
  double latest = *iteration;
  ESR_TRY(rank_reduce(rank, ESR_MAX, &latest, 1));
  if ((*iteration = (int32_t)latest) == 0)
    return ESR_OK;
  snapshot_roll_back(protection, *iteration);
  if (snapshot_latest(protection) != *iteration)
    transfer(protection, *iteration, false, rank->roster->lost_count);
  rank->runtime->save(rank->self, COMMIT_SLOT, iteration, sizeof *iteration);
  return ESR_OK;
}

static EsrStatus roll_back(Recovery *recovery, Resumption *at)
{
  Protection *protection = recovery->protection;
  at->count = settings_stored_vectors(protection->rank->settings);
  if (protection->rank->settings->checkpoint_to_storage)
    return roll_back_to_storage(recovery, &at->iteration);
  ESR_TRY(recovery_agree(recovery, snapshot_latest(protection), &at->iteration));
  snapshot_roll_back(protection, at->iteration);
  at->tag = (int64_t)at->iteration * at->count;
  return ESR_OK;
}

static EsrStatus recover(Recovery *recovery, Resumption at)
{
  Solver *s = recovery->protection->solver;
  const EsrSettings *settings = s->rank->settings;
  if (!settings->checkpoint_to_storage) {
    ESR_TRY(recovery_fetch(recovery, at.tag, at.count, s->now->vector));
    if (s->rank->fault.kind != FAULT_NONE)
      return ESR_OK;
    ESR_TRY(recovery_share_scalars(recovery, at.iteration));
  }
  recovery->whole = true;
  if (!settings->lean)
    return ESR_OK;
  rank_mark(s->rank, ESR_PHASE_REBUILD, 0);
  return s->method->complete(s, SCOPE_ALL);
}

static EsrStatus protect(Recovery *recovery)
{
  snapshot_take(recovery->protection);
  return recovery->copies ? send_state(recovery->protection, recovery->copies) : ESR_OK;
}

const Strategy strategy_checkpoint = {.name = "checkpoint",
                                      .stores = STORES_STATES,
                                      .resumes = RESUMES_AT_STORED_STATE,
                                      .can_use_storage = true,
                                      .slots = slots,
                                      .before_iteration = before_iteration,
                                      .roll_back = roll_back,
                                      .recover = recover,
                                      .protect = protect};
