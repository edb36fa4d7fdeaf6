/* A resilience strategy, and the plumbing of a recovery that all of them share. */
#pragma once

#include "methods/method_common.h"
#include "resilience/held_copies.h"

/* What a strategy keeps on one rank. */
typedef struct {
  Rank *rank;
  Solver *solver;
  Copies *copies;   /* what this rank holds for others, if the strategy sends any */
  State *snapshots; /* MAX_STATES of its own earlier ones, from the first that it keeps on */
  double alpha;     /* under accumulation: the step that leads to the x of the latest p */
  bool flipped;     /* its checkpoints on storage take the two slots the other way round */
  bool blank;       /* a replacement whose state is not rebuilt yet */
  MissingRows missing;
} Protection;

/* One attempt at a recovery. Another failure abandons it, so until it is committed the survivors keep all that the
 * next attempt needs. */
typedef struct {
  Protection *protection;
  Protection *before; /* under rebalancing, that of the same process in the old partition; otherwise NULL */
  Pool *pool;         /* freed after the attempt */
  Copies *copies;     /* planned for the new roster; they replace the old ones at the commit */
  bool whole;         /* all of the state was recovered, and not just x */
} Recovery;

/* The state that a recovery goes on from. */
typedef struct {
  int32_t iteration; /* 0 for x0 */
  int64_t tag;       /* of the first of the copies that define it */
  int count;         /* of those */
} Resumption;

/* What a strategy keeps while nothing fails. */
typedef enum {
  STORES_NOTHING,
  STORES_EXCHANGES, /* copies of the vectors that a product exchanges, which travel in its messages */
  STORES_STATES     /* the essential vectors of a state, in messages of their own or on storage */
} Stores;

/* Where the solve goes on after a loss. */
typedef enum {
  RESUMES_NEVER,
  RESUMES_AT_START,        /* from x0 */
  RESUMES_FROM_X,          /* from an approximation of the last x, without the rest of the state */
  RESUMES_AT_STORED_STATE, /* all ranks roll back to the last of the states that are `interval` iterations apart */
  RESUMES_AT_LOSS          /* from the exact state of the iteration that was struck */
} Resumes;

/* Scenarios, plans, estimates of memory and advice know a strategy by its traits alone. */
struct Strategy {
  const char *name;
  Stores stores;
  Resumes resumes;
  bool can_use_storage;    /* `checkpoint = storage` puts its states there, in the place of copies */
  bool needs_inner_solves; /* whatever the method; see settings_use_inner_solves() */

  /* How many vectors a rank holds copies of. NULL for STORES_NOTHING. */
  int (*slots)(const EsrSettings *settings);
  /* May be NULL. */
  EsrStatus (*before_iteration)(Protection *protection);
  /* For STORES_EXCHANGES: stands in for the iteration's product y = A x, and adds the copies to its messages. */
  EsrStatus (*multiply)(Protection *protection, int exchange, const double *x, double *y);
  /* Brings all survivors to one state, without a message but for reductions. NULL unless it resumes after the start. */
  EsrStatus (*roll_back)(Recovery *recovery, Resumption *at);
  /* Then gives the lost ranks theirs, or sets the fault of all. NULL likewise. */
  EsrStatus (*recover)(Recovery *recovery, Resumption at);
  /* Fills the new copies from a whole state. May be NULL. */
  EsrStatus (*protect)(Recovery *recovery);
};

/* Those that other code chooses by itself. job/algorithm_tables.c has all. */
extern const Strategy strategy_none, strategy_esr, strategy_checkpoint, strategy_interpolate, strategy_restart;

static inline bool strategy_stores(const Strategy *strategy)
{
  return strategy->stores != STORES_NOTHING;
}

static inline bool strategy_recovers(const Strategy *strategy)
{
  return strategy->resumes != RESUMES_NEVER;
}

/* Such a strategy has an interval, and each rank keeps its own stored states. */
static inline bool strategy_rolls_back(const Strategy *strategy)
{
  return strategy->resumes == RESUMES_AT_STORED_STATE;
}

static inline bool strategy_uses_storage(const EsrSettings *settings)
{
  return settings->strategy->can_use_storage && settings->checkpoint_to_storage;
}

/* Whether a lost state is rebuilt from copies of x and p. A method or a preconditioner that has no other way
 * leaves no choice, and nor does rebalancing, after which no rank has the lost block of M. */
static inline bool settings_accumulate(const EsrSettings *settings)
{
  const bool cannot_solve = !settings->preconditioner->recover || !settings->method->rebuild ||
                            (settings->rebalance && settings->method->vectors > 1);
  return settings->strategy->stores == STORES_EXCHANGES && (settings->accumulate || cannot_solve);
}

/* Whether a loss leaves the method only an x to start again from. The directions of CG are no good under another M: to
 * go on with them, even with flexible coefficients, can take several times the iterations. */
static inline bool settings_resume_from_x(const EsrSettings *settings)
{
  return settings->strategy->resumes == RESUMES_FROM_X || (settings->rebalance && strategy_stores(settings->strategy) &&
                                                           precond_follows_partition(settings->preconditioner));
}

/* Of a state, for a strategy that rolls back: the first so many. */
static inline int settings_stored_vectors(const EsrSettings *settings)
{
  if (settings->strategy->stores == STORES_STATES)
    return settings->lean ? method_lean_vectors(settings->method) : settings->method->essential;
  return settings_accumulate(settings) ? settings->method->essential : settings->method->vectors;
}

/* Whether copies of anything go to other ranks. */
static inline bool strategy_uses_copies(const EsrSettings *settings)
{
  return strategy_stores(settings->strategy) && !strategy_uses_storage(settings);
}

/* Sets *copies to what the strategy needs under the present roster, which may be NULL. Collective. */
EsrStatus protection_plan_copies(Protection *protection, Pool *pool, Copies **copies);

/* One attempt, once the lost ranks have their static data again. If it is committed, `whole` says whether all of the
 * state is back, or only x. This and all that follows is collective. */
EsrStatus recovery_run(Protection *protection, Protection *before, bool *whole);
/* The lowest `candidate` among the survivors, or INT32_MAX if there are none. */
EsrStatus recovery_agree(Recovery *recovery, int32_t candidate, int32_t *iteration);
/* Gives the lost ranks the survivors' scalars for that iteration. */
EsrStatus recovery_share_scalars(Recovery *recovery, int32_t iteration);
/* copies_fetch(), with the same fault on all ranks if any row is missing. */
EsrStatus recovery_fetch(Recovery *recovery, int64_t tag, int count, double *const *vectors);

/* The part that ESR and ESRP share. */
Resumption esr_resumption(const EsrSettings *settings, int32_t iteration);
EsrStatus esr_reconstruct(Recovery *recovery, Resumption at);
EsrStatus esr_protect(Recovery *recovery);
/* The product with copies, unless a recovery has sent them already. */
EsrStatus esr_multiply(Protection *protection, int exchange, const double *x, double *y);

/* Reads the first so many vectors of a rank's checkpoint from storage, while `sharers` do likewise. */
void checkpoint_read(const Protection *protection, int owner, Resumption at, double **vectors, int sharers);

/* Keeps the stored vectors of the current state, beside those kept before. */
void snapshot_take(Protection *protection);
/* The iteration of the newest snapshot, or 0. */
int32_t snapshot_latest(const Protection *protection);
/* Takes a survivor back to the snapshot of that iteration, if there is one, and drops any newer one. */
void snapshot_roll_back(Protection *protection, int32_t iteration);
