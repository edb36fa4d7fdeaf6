#include "job/job.h"

#include "linalg/vector.h"
#include "resilience/strategy.h"

#include <math.h>
#include <string.h>

/* Where it is confirmed, the true residual may exceed the tolerance by this factor. */
static const double confirmation_slack = 2;

EsrStatus job_load(Job *job)
{
  Rank *rank = job->rank;
  const EsrInput *input = rank->input;
  if (!job->solver) {
    Matrix *A = matrix_load(rank, &input->matrix, input->symmetric);
    double *b = vec_new(rank, rank->pool);
    vec_copy(rank, b, input->b + (rank->first_row - input->matrix.first_row));
    rank_charge_reload(rank, (double)rank->rows * sizeof *b);
    Precond *M = precond_create(rank->settings->preconditioner, A, rank->pool);
    job->solver = solver_create(rank->settings->method, A, M, rank->pool);
    job->solver->b = b;
    job->solver->job = job;
    job->solver->tolerance = rank->settings->tolerance;
    job->solver->max_iterations = rank->settings->max_iterations;
  }
  ESR_TRY(matrix_connect(job->solver->A));
  return job->solver->M->matrix ? matrix_connect(job->solver->M->matrix) : ESR_OK;
}

static EsrStatus set_up(Job *job)
{
  Rank *rank = job->rank;
  rank_mark(rank, ESR_PHASE_SET_UP, 0);
  ESR_TRY(job_load(job));
  ESR_TRY(strategy_plan_copies(job, rank->pool, &job->copies));
  ESR_TRY(rank_share_fault(rank));
  return rank->runtime->agree(rank->self);
}

/* Has the solve go on from x if the residual that it updated has parted from the true one. */
static EsrStatus confirm(Job *job)
{
  Solver *s = job->solver;
  solver_mark(s, ESR_PHASE_OTHER);
  ESR_TRY(solver_residual(s, s->scratch[0]));
  double rr = vec_dot(s->rank, s->scratch[0], s->scratch[0]);
  ESR_TRY(rank_reduce(s->rank, ESR_SUM, &rr, 1));
  job->unconfirmed = false;
  job->started = sqrt(rr) <= confirmation_slack * s->tolerance * s->now->shared.b_norm;
  return ESR_OK;
}

static EsrStatus solve(Job *job)
{
  Rank *rank = job->rank;
  Solver *s = job->solver;
  const Strategy *strategy = rank->settings->strategy;
  while (rank->fault.kind == FAULT_NONE) {
    solver_mark(s, ESR_PHASE_OTHER);
    if (!job->started) {
      ESR_TRY(s->method->start(s));
      job->started = true;
    } else if (!solver_done(s)) {
      if (strategy->before_iteration)
        ESR_TRY(strategy->before_iteration(job));
      solver_show(s, false);
      ESR_TRY(s->method->iterate(s));
    } else if (job->unconfirmed && solver_converged(s)) {
      ESR_TRY(confirm(job));
    } else {
      break;
    }
  }
  /* A failure may have kept the last reduction from other ranks. */
  solver_mark(s, ESR_PHASE_OTHER);
  return rank->runtime->agree(rank->self);
}

static void conclude(const Job *job, double *x, EsrResult *result)
{
  const Fault fault = job->rank->fault;
  *result = (EsrResult){.outcome = OUTCOME_STATE_LOST, .fault = fault, .missing = job->missing};
  if (job->solver)
    result->iterations = job->solver->now->shared.iteration;
  if (!job->solver || fault.kind >= FAULT_UNPROTECTED)
    return;
  if (fault.kind != FAULT_NONE)
    result->outcome = OUTCOME_BREAKDOWN;
  else
    result->outcome = solver_converged(job->solver) ? OUTCOME_CONVERGED : OUTCOME_MAX_ITERATIONS;
  result->residual = solver_relative_residual(job->solver);
  if (job->rank->rows > 0)
    memcpy(x, job->solver->now->vector[STATE_X], (size_t)job->rank->rows * sizeof *x);
}

bool job_run(Rank rank, bool replacement, double *x, EsrResult *result)
{
  rank.first_row = rank.input->partition[rank.id];
  rank.rows = rank.input->partition[rank.id + 1] - rank.first_row;
  rank.pool = pool_create(rank.runtime->out_of_memory, rank.self);
  Job job = {.rank = &rank, .blank = replacement, .unconfirmed = rank.settings->method->drifts};

  EsrStatus status = replacement ? ESR_RANKS_LOST : set_up(&job);
  if (status == ESR_OK)
    status = solve(&job);
  while (status == ESR_RANKS_LOST) {
    status = recovery_run(&job);
    if (status == ESR_OK && rank.fault.kind == FAULT_NONE)
      status = solve(&job);
  }
  if (status == ESR_NO_REPLACEMENT)
    rank.fault = (Fault){rank.settings->strategy->recover ? FAULT_NO_REPLACEMENT : FAULT_UNPROTECTED, 0};
  if (status != ESR_KILLED)
    conclude(&job, x, result);
  pool_destroy(rank.pool);
  return status != ESR_KILLED;
}
