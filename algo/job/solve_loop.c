#include "job/solve_loop.h"

#include "linalg/vector.h"
#include "methods/inner_solve.h"
#include "resilience/strategy.h"

#include <math.h>
#include <string.h>

/* The true residual may exceed the tolerance by this factor before the method starts again. It must also have fallen
 * by as much since the last start, or another is of no use. */
static const double restart_factor = 2;

typedef struct {
  Rank *rank;
  double *x;
  Solver *solver; /* NULL until the static data is loaded */
  Pool *statics;  /* has that data: the rank's pool, or under rebalancing a part of it that can go first */
  Protection protection;
  bool started;         /* the state is whole; otherwise only x is */
  double true_residual; /* ||b - A x|| at the last check */
  double plain_bytes;   /* what the rank holds for the solver itself */
} Job;

static double *load_vector(const Rank *rank, const double *input)
{
  double *vector = vec_new(rank, rank->pool);
  vec_copy(rank, vector, input + (rank->first_row - rank->input->matrix.first_row));
  rank_charge_reload(rank, (double)rank->size * sizeof *vector);
  return vector;
}

static EsrStatus multiply_with_copies(void *protection, int exchange, const double *x, double *y)
{
  return ((const Protection *)protection)->rank->settings->strategy->multiply(protection, exchange, x, y);
}

/* The rank's pool is that of the static data meanwhile. */
static Solver *create_solver(Rank *rank, Protection *protection, Pool *pool)
{
  const EsrInput *input = rank->input;
  const EsrSettings *settings = rank->settings;
  const Symmetry symmetry = settings->method->needs_symmetry ? MATRIX_DEFINITE : MATRIX_SYMMETRIC;
  Matrix *A = matrix_load(rank, &input->matrix, input->symmetric ? symmetry : MATRIX_GENERAL);
  const double *b = load_vector(rank, input->b);
  Precond *M = precond_create(settings->preconditioner, A, &inner_solver, rank->pool);
  Pool *statics = rank->pool;
  Solver *s = solver_create(settings->method, A, M, rank->pool = pool);
  rank->pool = statics;
  s->b = b;
  s->outer = true;
  s->product = (Product){settings->strategy->multiply ? multiply_with_copies : NULL, protection};
  s->tolerance = settings->tolerance;
  s->max_iterations = settings->max_iterations;
  if (input->guess) {
    s->guess = load_vector(rank, input->guess);
    solver_reset(s);
  }
  return s;
}

/* Reads the static data where it is missing, and tells lost ranks who needs their rows. Collective. */
static EsrStatus load(Job *job)
{
  Rank *rank = job->rank;
  Pool *pool = rank->pool;
  const double before = pool_bytes(pool);
  if (!job->statics)
    job->statics = rank->settings->rebalance ? pool_child(pool) : pool;
  rank->pool = job->statics;
  if (!job->solver) {
    job->solver = job->protection.solver = create_solver(rank, &job->protection, pool);
    rank->runtime->hold(rank->self, pool_bytes(pool), false);
  }
  Precond *M = job->solver->M;
  EsrStatus status = matrix_connect(job->solver->A);
  if (status == ESR_OK && M->matrix)
    status = matrix_connect(M->matrix);
  if (status == ESR_OK && M->type->connect)
    status = M->type->connect(M);
  rank->pool = pool;
  job->plain_bytes += pool_bytes(pool) - before;
  if (M->levels)
    rank->runtime->hold(rank->self, job->plain_bytes, false);
  return status;
}

static EsrStatus set_up(Job *job)
{
  Rank *rank = job->rank;
  rank_mark(rank, ESR_PHASE_SET_UP, 0);
  ESR_TRY(load(job));
  ESR_TRY(protection_plan_copies(&job->protection, rank->pool, &job->protection.copies));
  ESR_TRY(rank_share_fault(rank));
  return rank->runtime->agree(rank->self);
}

static EsrStatus measure_true_residual(Job *job, EsrPhase phase)
{
  Solver *s = job->solver;
  solver_mark(s, phase);
  ESR_TRY(solver_residual(s, s->scratch[0]));
  double rr = vec_dot(s->rank, s->scratch[0], s->scratch[0]);
  ESR_TRY(rank_reduce(s->rank, ESR_SUM, &rr, 1));
  job->true_residual = sqrt(rr);
  return ESR_OK;
}

/* Until the method has succeeded by its own account, or cannot go on. */
static EsrStatus iterate(Job *job)
{
  Solver *s = job->solver;
  const Strategy *strategy = job->rank->settings->strategy;
  while (job->rank->fault.kind == FAULT_NONE && !(job->started && solver_done(s))) {
    solver_mark(s, ESR_PHASE_OTHER);
    if (!job->started) {
      ESR_TRY(s->method->start(s));
      job->started = true;
      continue;
    }
    if (strategy->before_iteration)
      ESR_TRY(strategy->before_iteration(&job->protection));
    solver_expose_state(s, false);
    ESR_TRY(s->method->iterate(s));
  }
  return ESR_OK;
}

static EsrStatus agree(const Job *job, EsrPhase phase)
{
  solver_mark(job->solver, phase);
  return job->rank->runtime->agree(job->rank->self);
}

/* The one stopping rule, whatever the strategy and the failures: b - A x has the last word. To check it is part of a
 * method that drifts, and for the others a verification after their end. */
static EsrStatus solve(Job *job)
{
  Solver *s = job->solver;
  for (;; s->now->shared.restarts++, job->started = false) {
    ESR_TRY(iterate(job));
    const bool met = job->rank->fault.kind == FAULT_NONE && solver_succeeded(s);
    if (met && s->method->drifts)
      ESR_TRY(measure_true_residual(job, ESR_PHASE_OTHER));
    ESR_TRY(agree(job, ESR_PHASE_OTHER)); /* a failure may have kept the last reduction from other ranks */
    if (met && !s->method->drifts) {
      ESR_TRY(measure_true_residual(job, ESR_PHASE_VERIFY));
      ESR_TRY(agree(job, ESR_PHASE_VERIFY));
    }
    const Replicated *shared = &s->now->shared;
    if (!met || solver_length(s) > 0 ||
        !(job->true_residual > (s->method->insists ? 1 : restart_factor) * s->tolerance * shared->b_norm &&
          job->true_residual < shared->start_residual / restart_factor))
      return ESR_OK;
  }
}

static Pool *create_pool(const Rank *rank)
{
  Pool *pool = pool_create(rank->runtime->out_of_memory, rank->self);
  pool_use_source(pool, rank->runtime->memory);
  return pool;
}

/* `before` is NULL unless the job is that of a new partition. */
static EsrStatus reload_and_recover(Job *job, Protection *before)
{
  ESR_TRY(load(job));
  ESR_TRY(job->rank->runtime->agree(job->rank->self));
  if (job->rank->fault.kind == FAULT_CALLERS_SET_UP)
    return ESR_OK;
  return recovery_run(&job->protection, before, &job->started);
}

/* Builds the job of the new partition beside the old one, of which only the vectors and the copies stay until then. */
static EsrStatus rebalance(Job **job)
{
  Job *old = *job;
  rank_note_peak(old->rank);
  if (old->protection.copies)
    copies_detach(old->protection.copies);
  pool_destroy(old->statics);
  old->statics = NULL;
  Pool *pool = create_pool(old->rank);
  Job *next = POOL_NEW_FOR(pool, Job, 1, 0);
  Rank *rank = POOL_NEW_FOR(pool, Rank, 1, 0);
  *rank = *old->rank;
  *next = (Job){.rank = rank, .x = rank->runtime->renumber(rank->self, rank), .protection.rank = rank};
  rank_locate(rank);
  rank->pool = pool;
  rank->peak_bytes = 0;
  const EsrStatus status = reload_and_recover(next, &old->protection);
  rank->peak_bytes = old->rank->peak_bytes =
      fmax(old->rank->peak_bytes, rank->peak_bytes + pool_bytes(old->rank->pool));
  *job = status == ESR_OK ? next : old;
  pool_destroy(status == ESR_OK ? old->rank->pool : pool);
  return status;
}

/* One attempt, from learning who was lost until the solve can go on. */
static EsrStatus recover(Job **job)
{
  Rank *rank = (*job)->rank;
  rank->fault = (Fault){FAULT_NONE, 0};
  rank_mark(rank, ESR_PHASE_RELOAD, 0);
  ESR_TRY(rank->runtime->repair(rank->self, (*job)->protection.blank));
  if (!strategy_recovers(rank->settings->strategy)) {
    rank_fail(rank, FAULT_UNPROTECTED, 0);
    return ESR_OK;
  }
  return rank->settings->rebalance ? rebalance(job) : reload_and_recover(*job, NULL);
}

static void conclude(const Job *job, EsrResult *result)
{
  const Fault fault = job->rank->fault;
  *result = (EsrResult){.outcome = OUTCOME_STATE_LOST, .fault = fault, .missing = job->protection.missing};
  if (!job->solver)
    return;
  rank_note_peak(job->rank);
  result->memory = (PeakMemory){job->rank->peak_bytes, job->rank->peak_bytes - job->plain_bytes};
  for (const Level *level = job->statics ? job->solver->M->levels : NULL; level; level = level->coarser)
    result->hierarchy[level->depth] = level->size;
  const Replicated *shared = &job->solver->now->shared;
  result->iterations = shared->iteration;
  result->restarts = shared->restarts;
  result->steps = solver_steps(job->solver);
  result->replacements = (int32_t)shared->scalar[STATE_REPLACEMENTS];
  if (fault.kind >= FAULT_UNPROTECTED)
    return;
  if (fault.kind != FAULT_NONE)
    result->outcome = OUTCOME_BREAKDOWN;
  else if (solver_length(job->solver) > 0)
    result->outcome = OUTCOME_COMPLETED;
  else if (solver_succeeded(job->solver))
    result->outcome = outcome_earned(job->true_residual, job->solver->tolerance * shared->b_norm);
  else
    result->outcome = OUTCOME_MAX_ITERATIONS;
  result->residual = solver_relative_residual(job->solver);
  if (job->rank->rows > 0 && !job->rank->input->skeleton)
    memcpy(job->x, job->solver->now->vector[STATE_X], (size_t)job->rank->rows * sizeof *job->x);
}

bool job_run(Rank rank, bool replacement, double *x, EsrResult *result)
{
  rank_locate(&rank);
  rank.pool = create_pool(&rank);
  Job first = {.rank = &rank, .x = x, .protection = {.rank = &rank, .blank = replacement}}, *job = &first;

  EsrStatus status = replacement ? ESR_RANKS_LOST : set_up(job);
  if (status == ESR_OK)
    status = solve(job);
  while (status == ESR_RANKS_LOST) {
    status = recover(&job);
    if (status == ESR_OK && job->rank->fault.kind == FAULT_NONE && job->solver)
      status = solve(job);
  }
  if (status == ESR_NO_REPLACEMENT)
    job->rank->fault =
        (Fault){strategy_recovers(rank.settings->strategy) ? FAULT_NO_REPLACEMENT : FAULT_UNPROTECTED, 0};
  if (status == ESR_KILLED) {
    pool_destroy(job->rank->pool);
    return false;
  }
  conclude(job, result);
  pool_abandon(job->rank->pool);
  return true;
}
