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

static int slot_of(const Protection *protection, int32_t iteration)
{
  return (iteration / protection->rank->settings->interval + protection->flipped) % 2;
}

/* Moves the first so many vectors of a rank's state to or from storage, while `sharers` ranks do likewise. */
static void transfer(const Protection *protection, int owner, Resumption at, State *state, bool saving, int sharers)
{
  const Rank *rank = protection->rank;
  const size_t vector_bytes =
                   (size_t)(rank->input->partition[owner + 1] - rank->input->partition[owner]) * sizeof(double),
               bytes = sizeof(Replicated) + (size_t)at.count * vector_bytes;
  Pool *pool = pool_child(rank->pool);
  char *image = POOL_NEW(pool, char, bytes);
  if (!saving)
    rank->runtime->restore(rank->self, roster_origin(rank->roster, owner), slot_of(protection, at.iteration), image,
                           bytes);
  char *place = image;
  for (int v = -1; v < at.count; v++) {
    void *part = v < 0 ? (void *)&state->shared : state->vector[v];
    const size_t size = v < 0 ? sizeof(Replicated) : vector_bytes;
    memcpy(saving ? place : part, saving ? part : place, size);
    place += size;
  }
  if (saving)
    rank->runtime->save(rank->self, slot_of(protection, at.iteration), image, bytes);
  const double rows = (double)(input_offset(rank->input, owner + 1) - input_offset(rank->input, owner));
  const double moved =
      offsetof(Replicated, scalar) + (method_scalars(rank->settings->method) + at.count * rows) * sizeof(double);
  rank_charge_redundant(rank, moved, moved * sharers);
  pool_destroy(pool);
}

void checkpoint_read(const Protection *protection, int owner, Resumption at, double **vectors, int sharers)
{
  transfer(protection, owner, at, &(State){.vector = vectors}, false, sharers);
}

static EsrStatus store_state(Protection *protection)
{
  Rank *rank = protection->rank;
  const int32_t iteration = protection->solver->now->shared.iteration;
  const Resumption at = {iteration, .count = settings_stored_vectors(rank->settings)};
  transfer(protection, rank->id, at, protection->solver->now, true, rank->roster->ranks);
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
static EsrStatus roll_back_to_storage(Recovery *recovery, Resumption *at)
{
  int32_t *iteration = &at->iteration;
  Protection *protection = recovery->protection;
  const Rank *rank = protection->rank;
  rank->runtime->restore(rank->self, roster_origin(rank->roster, rank->id), COMMIT_SLOT, iteration, sizeof *iteration);
  double latest = *iteration;
  ESR_TRY(rank_reduce(rank, ESR_MAX, &latest, 1));
  if ((*iteration = (int32_t)latest) == 0)
    return ESR_OK;
  snapshot_roll_back(protection, *iteration);
  if (snapshot_latest(protection) != *iteration)
    transfer(protection, rank->id, *at, protection->solver->now, false, rank->roster->lost_count);
  rank->runtime->save(rank->self, COMMIT_SLOT, iteration, sizeof *iteration);
  return ESR_OK;
}

static EsrStatus roll_back(Recovery *recovery, Resumption *at)
{
  Protection *protection = recovery->protection;
  at->count = settings_stored_vectors(protection->rank->settings);
  if (protection->rank->settings->checkpoint_to_storage)
    return roll_back_to_storage(recovery, at);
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

/* After rebalancing, storage needs the state in the new partition. The old one must last until that is committed. */
static EsrStatus protect(Recovery *recovery)
{
  snapshot_take(recovery->protection);
  if (recovery->copies || !recovery->before)
    return recovery->copies ? send_state(recovery->protection, recovery->copies) : ESR_OK;
  recovery->protection->flipped = !recovery->before->flipped;
  return store_state(recovery->protection);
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
