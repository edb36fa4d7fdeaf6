#include "resilience/strategy.h"

#include "resilience/rebalancing.h"

#include <math.h>

EsrStatus protection_plan_copies(Protection *protection, Pool *pool, Copies **copies)
{
  const EsrSettings *settings = protection->rank->settings;
  const Strategy *strategy = settings->strategy;
  if (!strategy_uses_copies(settings))
    return ESR_OK;
  return copies_create(protection->rank, pool, strategy->stores == STORES_EXCHANGES ? protection->solver->A : NULL,
                       strategy->slots(settings), copies);
}

EsrStatus recovery_agree(Recovery *recovery, int32_t candidate, int32_t *iteration)
{
  const Protection *protection = recovery->protection;
  double negated = -(double)(protection->blank ? INT32_MAX : candidate);
  ESR_TRY(rank_reduce(protection->rank, ESR_MAX, &negated, 1));
  *iteration = (int32_t)-negated;
  return ESR_OK;
}

EsrStatus recovery_share_scalars(Recovery *recovery, int32_t iteration)
{
  const Protection *protection = recovery->protection;
  Replicated *shared = &protection->solver->now->shared;
  enum { RESIDUAL, B_NORM, START_RESIDUAL, RESTARTS, SCALARS };
  const int scalars = method_scalars(protection->solver->method);
  double values[SCALARS + STATE_SCALARS] = {shared->residual, shared->b_norm, shared->start_residual, shared->restarts};
  for (int k = 0; k < scalars; k++)
    values[SCALARS + k] = shared->scalar[k];
  for (int k = 0; protection->blank && k < SCALARS + scalars; k++)
    values[k] = -INFINITY;
  ESR_TRY(rank_reduce(protection->rank, ESR_MAX, values, SCALARS + scalars));
  *shared = (Replicated){
      iteration, (int32_t)fmax(values[RESTARTS], 0), values[RESIDUAL], values[B_NORM], values[START_RESIDUAL], {0}};
  for (int k = 0; k < scalars; k++)
    shared->scalar[k] = values[SCALARS + k];
  return ESR_OK;
}

EsrStatus recovery_fetch(Recovery *recovery, int64_t tag, int count, double *const *vectors)
{
  Protection *protection = recovery->protection;
  ESR_TRY(
      copies_fetch(protection->rank, recovery->pool, protection->copies, tag, count, vectors, &protection->missing));
  if (protection->missing.count > 0)
    rank_fail(protection->rank, FAULT_NO_COPY, protection->missing.first);
  return rank_share_fault(protection->rank);
}

/* x0 needs nothing but the static input. */
static EsrStatus recover_state(Recovery *recovery)
{
  Protection *protection = recovery->protection;
  const Strategy *strategy = protection->rank->settings->strategy;
  Resumption at = {0};
  if (strategy->roll_back)
    ESR_TRY(strategy->roll_back(&(Recovery){recovery->before ? recovery->before : protection, .pool = recovery->pool},
                                &at));
  if (at.iteration > 0)
    return recovery->before ? rebalancing_move_state(recovery, at) : strategy->recover(recovery, at);
  snapshot_roll_back(protection, 0);
  solver_reset(protection->solver);
  return ESR_OK;
}

static EsrStatus attempt(Recovery *recovery)
{
  Protection *protection = recovery->protection;
  Rank *rank = protection->rank;
  const Strategy *strategy = rank->settings->strategy;
  rank_mark(rank, ESR_PHASE_GATHER, 0);
  ESR_TRY(recover_state(recovery));

  /* The lost ranks held copies for others, and replacements may call for another placement. */
  rank_mark(rank, ESR_PHASE_RESTORE, protection->solver->now->shared.iteration);
  ESR_TRY(rank_share_fault(rank));
  if (rank->fault.kind == FAULT_NONE) {
    ESR_TRY(protection_plan_copies(protection, rank->pool, &recovery->copies));
    if (recovery->whole && strategy->protect)
      ESR_TRY(strategy->protect(recovery));
  }
  return rank->runtime->agree(rank->self);
}

EsrStatus recovery_run(Protection *protection, Protection *before, bool *whole)
{
  Rank *rank = protection->rank;
  Recovery recovery = {protection, before, .pool = pool_child(rank->pool)};
  const EsrStatus status = attempt(&recovery);
  rank_note_peak(rank);
  pool_destroy(recovery.pool);
  if (status != ESR_OK || rank->fault.kind != FAULT_NONE) {
    copies_destroy(recovery.copies);
    return status;
  }
  copies_destroy(protection->copies);
  protection->copies = recovery.copies;
  *whole = recovery.whole;
  if (protection->blank && recovery.whole)
    solver_expose_state(protection->solver, true);
  protection->blank = false;
  return ESR_OK;
}
