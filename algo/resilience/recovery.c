#include "resilience/strategy.h"

#include "linalg/vector.h"

#include <math.h>

EsrStatus strategy_plan_copies(Job *job, Pool *pool, Copies **copies)
{
  const EsrSettings *settings = job->rank->settings;
  const Strategy *strategy = settings->strategy;
  if (!settings_use_copies(settings))
    return ESR_OK;
  return copies_create(job->rank, pool, strategy->multiply ? job->solver->A : NULL, strategy->slots(settings), copies);
}

EsrStatus recovery_agree(Recovery *recovery, int32_t candidate, int32_t *iteration)
{
  const Job *job = recovery->job;
  double negated = -(double)(job->blank ? INT32_MAX : candidate);
  ESR_TRY(rank_reduce(job->rank, ESR_MAX, &negated, 1));
  *iteration = (int32_t)-negated;
  return ESR_OK;
}

EsrStatus recovery_share_scalars(Recovery *recovery, int32_t iteration)
{
  const Job *job = recovery->job;
  Shared *shared = &job->solver->now->shared;
  double values[STATE_SCALARS + 2] = {[STATE_SCALARS] = shared->residual, shared->b_norm};
  for (int k = 0; k < STATE_SCALARS; k++)
    values[k] = shared->scalar[k];
  for (int k = 0; job->blank && k < STATE_SCALARS + 2; k++)
    values[k] = -INFINITY;
  ESR_TRY(rank_reduce(job->rank, ESR_MAX, values, STATE_SCALARS + 2));
  *shared = (Shared){iteration, values[STATE_SCALARS], values[STATE_SCALARS + 1], {0}};
  for (int k = 0; k < STATE_SCALARS; k++)
    shared->scalar[k] = values[k];
  return ESR_OK;
}

EsrStatus recovery_fetch(Recovery *recovery, int64_t tag, int count, double *const *vectors)
{
  Job *job = recovery->job;
  ESR_TRY(copies_fetch(job->rank, recovery->pool, job->copies, tag, count, vectors, &job->missing));
  if (job->missing.count > 0)
    rank_fail(job->rank, FAULT_NO_COPY, job->missing.first);
  return rank_share_fault(job->rank);
}

EsrStatus recovery_restart(Recovery *recovery)
{
  Job *job = recovery->job;
  snapshot_roll_back(job, 0, 0);
  job->solver->now->shared = (Shared){0};
  vec_zero(job->rank, job->solver->now->vector[STATE_X]);
  job->unconfirmed = false;
  return ESR_OK;
}

static EsrStatus attempt(Recovery *recovery)
{
  Job *job = recovery->job;
  Rank *rank = job->rank;
  const Strategy *strategy = rank->settings->strategy;
  ESR_TRY(job_load(job));
  ESR_TRY(rank->runtime->agree(rank->self));

  rank_mark(rank, ESR_PHASE_GATHER, 0);
  ESR_TRY(strategy->recover(recovery));

  /* The lost ranks held copies for others, and replacements may call for another placement. */
  rank_mark(rank, ESR_PHASE_RESTORE, job->solver->now->shared.iteration);
  ESR_TRY(rank_share_fault(rank));
  if (rank->fault.kind == FAULT_NONE) {
    ESR_TRY(strategy_plan_copies(job, rank->pool, &recovery->copies));
    if (recovery->whole && strategy->protect)
      ESR_TRY(strategy->protect(recovery));
  }
  return rank->runtime->agree(rank->self);
}

EsrStatus recovery_run(Job *job)
{
  Rank *rank = job->rank;
  rank->fault = (Fault){FAULT_NONE, 0};
  rank_mark(rank, ESR_PHASE_RELOAD, 0);
  ESR_TRY(rank->runtime->repair(rank->self, job->blank));
  if (!rank->settings->strategy->recover) {
    rank_fail(rank, FAULT_UNPROTECTED, 0);
    return ESR_OK;
  }

  Recovery recovery = {.job = job, .pool = pool_child(rank->pool)};
  const EsrStatus status = attempt(&recovery);
  pool_destroy(recovery.pool);
  if (status != ESR_OK || rank->fault.kind != FAULT_NONE) {
    copies_destroy(recovery.copies);
    return status;
  }
  copies_destroy(job->copies);
  job->copies = recovery.copies;
  job->started = recovery.whole;
  job->unconfirmed |= job->solver->method->drifts;
  if (job->blank && recovery.whole)
    solver_show(job->solver, true);
  job->blank = false;
  return ESR_OK;
}
