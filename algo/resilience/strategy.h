/* A resilience strategy, and the plumbing of a recovery that all of them share. */
#pragma once

#include "job/job.h"

/* One attempt at a recovery. Another failure abandons it, so until it is committed the survivors keep all that the
 * next attempt needs. */
typedef struct {
  Job *job;
  Pool *pool;     /* freed after the attempt */
  Copies *copies; /* planned for the new roster; they replace the job's at the commit */
  bool whole;     /* all of the state was recovered, and not just x */
} Recovery;

struct Strategy {
  const char *name;
  bool uses_interval;
  /* How many vectors a rank holds copies of. NULL or 0 for none. */
  int (*slots)(const EsrSettings *settings);
  /* Both may be NULL. `multiply` stands in for the iteration's product y = A x, and lets copies ride in it. */
  EsrStatus (*before_iteration)(Job *job);
  EsrStatus (*multiply)(Job *job, int exchange, const double *x, double *y);
  /* Leaves all ranks with the same iteration's state, or sets their fault. */
  EsrStatus (*recover)(Recovery *recovery);
  /* Fills the new copies from a whole state. May be NULL. */
  EsrStatus (*protect)(Recovery *recovery);
};

extern const Strategy strategy_none, strategy_esr, strategy_esrp, strategy_checkpoint, strategy_interpolate,
    strategy_restart;

/* Sets *copies to what the strategy needs under the present roster, which may be NULL. Collective. */
EsrStatus strategy_plan_copies(Job *job, Pool *pool, Copies **copies);

/* One attempt, from learning who was lost to the commit. All that follows is collective too. */
EsrStatus recovery_run(Job *job);
/* The lowest `candidate` among the survivors, or INT32_MAX if there are none. */
EsrStatus recovery_agree(Recovery *recovery, int32_t candidate, int32_t *iteration);
/* Gives the lost ranks the survivors' scalars for that iteration. */
EsrStatus recovery_share_scalars(Recovery *recovery, int32_t iteration);
/* copies_fetch(), with the same fault on all ranks if any row is missing. */
EsrStatus recovery_fetch(Recovery *recovery, int64_t tag, int count, double *const *vectors);
/* Back to x = 0, which needs nothing but the static input. */
EsrStatus recovery_restart(Recovery *recovery);

/* The part that ESR and ESRP share. The survivors are at `iteration`, and hold the copies that define it. */
EsrStatus esr_reconstruct(Recovery *recovery, int32_t iteration);
EsrStatus esr_protect(Recovery *recovery);
/* The product with copies, unless a recovery has sent them already. */
EsrStatus esr_multiply(Job *job, int exchange, const double *x, double *y);

/* Keeps the first `vectors` of the current state, beside the one kept before. */
void snapshot_take(Job *job, int vectors);
/* The iteration of the newest snapshot, or 0. */
int32_t snapshot_latest(const Job *job);
/* Takes a survivor back to the snapshot of that iteration, if there is one, and drops any newer one. */
void snapshot_roll_back(Job *job, int32_t iteration, int vectors);
