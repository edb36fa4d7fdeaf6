#include "resilience/rebalancing.h"

#include "methods/inner_solve.h"
#include "resilience/row_migration.h"

static void read_from_storage(const Recovery *recovery, const Migration *migration, Resumption at, double *const *rooms)
{
  double **places = POOL_NEW(recovery->pool, double *, at.count);
  for (int old = migration->first; old < migration->end; old++) {
    if (!migration_is_lost(migration, old))
      continue;
    for (int v = 0; v < at.count; v++)
      places[v] = rooms[v] + migration_place(migration, old);
    checkpoint_read(recovery->before, old, at, places, migration->from->roster->ranks - migration->to->roster->ranks);
  }
}

static EsrStatus move_lost_rows(Recovery *recovery, const Migration *migration, Resumption at)
{
  Protection *protection = recovery->protection;
  const Copies *copies = recovery->before->copies;
  double **rooms = POOL_NEW(recovery->pool, double *, at.count), **held = POOL_NEW(recovery->pool, double *, at.count);
  for (int v = 0; v < at.count; v++) {
    rooms[v] = migration_room(migration);
    held[v] = copies ? copies_values(copies, at.tag + v) : NULL;
  }
  MissingRows missing = {0};
  if (copies)
    ESR_TRY(migration_collect(migration, copies_held(copies), held, at.count, rooms, &missing));
  else
    read_from_storage(recovery, migration, at, rooms);
  if (missing.count > 0)
    rank_fail(protection->rank, FAULT_NO_COPY, missing.first);
  for (int v = 0; v < at.count; v++)
    ESR_TRY(migration_move_inherited(migration, rooms[v], protection->solver->now->vector[v]));
  return ESR_OK;
}

typedef struct {
  LostSet set;
  const Migration *migration;
} Inheritors;

static bool gets_lost_rows(const LostSet *set, int id)
{
  return migration_gets_lost_rows(((const Inheritors *)set)->migration, id);
}

/* All rows of the ranks that have any of the lost ones. That leaves no more error, in the norm of a definite A. */
static EsrStatus interpolate(Solver *s, const Migration *migration)
{
  const Inheritors inheritors = {{gets_lost_rows}, migration};
  s->rank->lost = &inheritors.set;
  const EsrStatus status = solver_rebuild_x(s, NULL);
  s->rank->lost = NULL;
  return status;
}

EsrStatus rebalancing_move_state(Recovery *recovery, Resumption at)
{
  Solver *s = recovery->protection->solver;
  const State *old = recovery->before->solver->now;
  const EsrSettings *settings = s->rank->settings;
  const Migration migration = migration_plan(recovery->before->rank, s->rank, recovery->pool);
  ESR_TRY(recovery_share_scalars(&(Recovery){.protection = recovery->before}, at.iteration));
  s->now->shared = old->shared;
  at.count = settings_resume_from_x(settings) ? 1 : at.count;
  for (int v = 0; v < at.count; v++)
    ESR_TRY(migration_move_own(&migration, old->vector[v], s->now->vector[v]));
  if (strategy_stores(settings->strategy))
    ESR_TRY(move_lost_rows(recovery, &migration, at));
  ESR_TRY(rank_share_fault(s->rank));
  if (s->rank->fault.kind != FAULT_NONE)
    return ESR_OK;

  rank_mark(s->rank, ESR_PHASE_REBUILD, 0);
  if (!strategy_stores(settings->strategy))
    return interpolate(s, &migration);
  recovery->whole = true;
  if (settings_resume_from_x(settings))
    return s->method->start(s);
  return at.count < s->method->essential ? s->method->complete(s, SCOPE_ALL) : ESR_OK;
}
