/* The public interface. */
#include "esr.h"

#include "job/algorithm_tables.h"
#include "job/solve_loop.h"
#include "methods/method_common.h"
#include "mpi/callers_preconditioner.h"
#include "mpi/input_check.h"
#include "mpi/layout.h"
#include "mpi/parse_options.h"
#include "mpi/runtime_ulfm.h"
#include "mpi/ulfm_calls.h"
#include "multigrid/grid_stencil.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* At most one of the functions is given. */
typedef struct {
  EsrLoader of_rank;
  EsrRowLoader of_rows;
  int32_t rows;
  void *context;
} Loader;

struct EsrSolver {
  UlfmRuntime ulfm; /* without ULFM, only its runtime */
  bool survives, has_solved;
  MPI_Comm comm; /* the caller's after a solve, without ULFM */
  Choices chosen;
  CallerInput given;
  CallersPreconditioner functions;
  const char *unspared; /* why the spares that the caller named cannot be had */
  int32_t node, domain;
  int32_t *partition;
  Layout layouts[2];
  Loader loader;
  int loaded_among; /* so many ranks, in this solve; or 0 */
  EsrWatcher watcher;
  void *watcher_context;
  EsrResult result;
  char message[256];
};

EsrSolver *esr_solver_create(MPI_Comm comm)
{
  EsrSolver *solver = calloc(1, sizeof *solver);
  if (!solver) {
    runtime_mpi_interface().out_of_memory(&(MpiRuntime){.transport.comm = comm});
    return NULL;
  }
  int processes = 0;
  MPI_Comm_size(comm, &processes);
  MPI_Comm_rank(comm, &solver->node);
  solver->domain = solver->node;
  solver->survives = !ulfm_missing();
  if (solver->survives)
    runtime_ulfm_open(&solver->ulfm, comm);
  else
    runtime_mpi_open(&solver->ulfm.mpi, runtime_mpi_duplicate(comm), processes);
  solver->comm = MPI_COMM_NULL;
  solver->chosen = (Choices){settings_default(), .symmetric = -1, .boxes.block = {{1, 1, 1}}};
  solver->functions = callers_preconditioner(&solver->ulfm, solver->survives);
  solver->partition = POOL_NEW(solver->ulfm.mpi.pool, int32_t, processes + 1);
  return solver;
}

void esr_solver_destroy(EsrSolver *solver)
{
  if (!solver)
    return;
  if (solver->comm != MPI_COMM_NULL)
    MPI_Comm_free(&solver->comm);
  if (solver->survives)
    runtime_ulfm_close(&solver->ulfm);
  else
    runtime_mpi_close(&solver->ulfm.mpi);
  free(solver);
}

#define REFUSE(solver, ...) (snprintf((solver)->message, sizeof(solver)->message, __VA_ARGS__), -1)

int esr_solver_set(EsrSolver *solver, const char *key, const char *value)
{
  if (options_set(&solver->chosen, key, value))
    return 0;
  return REFUSE(solver, "%s = %s: no such key, or no such value for it", key ? key : "", value ? value : "");
}

void esr_solver_set_location(EsrSolver *solver, int32_t node, int32_t domain)
{
  solver->node = node;
  solver->domain = domain;
}

void esr_solver_set_matrix(EsrSolver *solver, int32_t rows, const int64_t *start, const int32_t *column,
                           const double *value)
{
  solver->given.rows = rows;
  solver->given.input.matrix = (EsrRows){0, start, column, value};
}

void esr_solver_set_preconditioner(EsrSolver *solver, const int64_t *start, const int32_t *column, const double *value)
{
  solver->given.input.preconditioner = (EsrRows){0, start, column, value};
}

void esr_solver_set_preconditioner_function(EsrSolver *solver, EsrPreconditionerSetup setup,
                                            EsrPreconditionerApply apply, void *context)
{
  solver->functions.setup = setup;
  solver->functions.apply = apply;
  solver->functions.context = context;
}

void esr_solver_set_guess(EsrSolver *solver, const double *guess)
{
  solver->given.input.guess = guess;
}

void esr_solver_set_watcher(EsrSolver *solver, EsrWatcher watcher, void *context)
{
  solver->watcher = watcher;
  solver->watcher_context = context;
}

/* Sums of these tell sets apart, in whatever order they were given. */
static uint64_t scramble(int32_t first, int32_t second)
{
  const uint64_t mixed = (((uint64_t)first << 32) + (uint64_t)second + 1) * 0x9E3779B97F4A7C15U;
  return (mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9U;
}

int esr_solver_inject_failure(EsrSolver *solver, int32_t iteration, int rank)
{
  MpiRuntime *mpi = &solver->ulfm.mpi;
  if (iteration < 0 || rank < 0 || rank >= mpi->transport.ranks)
    return REFUSE(solver, "there is no rank %d or no iteration %d", rank, iteration);
  Injection *injection = POOL_NEW(mpi->pool, Injection, 1);
  *injection = (Injection){mpi->injections, iteration, rank};
  mpi->injections = injection;
  solver->given.injections += scramble(iteration, rank);
  return 0;
}

static const char *name_spares(EsrSolver *solver, int count, const int *processes)
{
  UlfmRuntime *ulfm = &solver->ulfm;
  if (!solver->survives)
    return count == 0 ? NULL : ulfm_missing();
  if (count < 0 || count >= ulfm->processes || (count > 0 && !processes))
    return "the spares must be fewer than the processes";
  bool *is_spare = POOL_NEW(ulfm->mpi.pool, bool, ulfm->processes);
  for (int k = 0; k < count; k++) {
    if (processes[k] < 0 || processes[k] >= ulfm->processes || is_spare[processes[k]])
      return "a spare is named twice, or is no process of the communicator";
    is_spare[processes[k]] = true;
    solver->given.spares += scramble(0, processes[k]);
  }
  runtime_ulfm_name_spares(ulfm, is_spare);
  return NULL;
}

/* A caller that goes on after a refusal is refused again, and does not solve without its spares. */
int esr_solver_set_spares(EsrSolver *solver, int count, const int *processes)
{
  if (solver->has_solved)
    return REFUSE(solver, "the spares must be named before the first solve");
  solver->given.spares = 0;
  solver->unspared = name_spares(solver, count, processes);
  solver->given.spares += solver->unspared != NULL;
  return solver->unspared ? REFUSE(solver, "%s", solver->unspared) : 0;
}

static void load(EsrSolver *solver, int rank)
{
  CallerInput *given = &solver->given;
  const Loader *loader = &solver->loader;
  const int ranks = solver->loaded_among = solver->ulfm.mpi.transport.ranks;
  for (int k = 0; loader->rows > 0 && k <= ranks; k++)
    solver->partition[k] = (int32_t)partition_even_first(loader->rows, ranks, k);
  const int32_t *own = solver->partition + rank;
  if (loader->of_rank)
    given->load_failed = loader->of_rank(loader->context, solver, rank, &given->input.b, &given->x) != 0;
  else if (loader->of_rows && loader->rows > 0)
    given->load_failed =
        loader->of_rows(loader->context, solver, own[0], own[1] - own[0], &given->input.b, &given->x) != 0;
}

static void fill_state(void *context, ProcessState *state)
{
  EsrSolver *solver = context;
  const CallerInput *given = &solver->given;
  if (state->rank >= 0 && state->stage != PROCESS_FINISHED && solver->loaded_among != solver->ulfm.mpi.transport.ranks)
    load(solver, state->rank);
  state->node = solver->node;
  state->domain = solver->domain;
  state->wants_workers = given->settings.preconditioner == &solver->functions.type;
  input_describe(given, state);
}

static bool accepts(void *context)
{
  EsrSolver *solver = context;
  const MpiRuntime *mpi = &solver->ulfm.mpi;
  if (!input_check(&solver->given, mpi, solver->partition, solver->ulfm.started, solver->message,
                   sizeof solver->message))
    return false;
  if (solver->unspared)
    return REFUSE(solver, "%s", solver->unspared) == 0;
  if (solver->given.spares != 0 && !solver->loader.of_rank)
    return REFUSE(solver, "spares need a loader; call esr_solver_load_and_solve()") == 0;
  return true;
}

static bool run(void *context, Rank rank, bool replacement, EsrResult *result)
{
  EsrSolver *solver = context;
  layout_give(solver->layouts, solver->ulfm.mpi.pool, rank.roster, solver->partition, solver->given.input, &rank);
  rank.settings = &solver->given.settings;
  return job_run(rank, replacement, solver->given.x, result);
}

static double *renumber(void *context, Rank *rank)
{
  EsrSolver *solver = context;
  const MpiRuntime *mpi = &solver->ulfm.mpi;
  Layout *unused = solver->layouts + (rank->roster == &solver->layouts[0].roster);
  layout_give(unused, mpi->pool, &mpi->roster, solver->partition, solver->given.input, rank);
  return solver->given.x;
}

static void watch(void *context, EsrMark mark)
{
  const EsrSolver *solver = context;
  if (solver->watcher && mark.phase == ESR_PHASE_EXCHANGE)
    solver->watcher(solver->watcher_context, mark.iteration, mark.residual);
}

static void describe(EsrSolver *solver)
{
  const EsrResult *result = &solver->result;
  const EsrSettings *settings = &solver->given.settings;
  const char *sentence = fault_describe(result->fault.kind);
  if (result->outcome == OUTCOME_INACCURATE)
    sentence = "b - A x stays over 100 times the tolerance, although the solver's own residual meets it";
  else if (result->outcome == OUTCOME_MAX_ITERATIONS)
    sentence = "no convergence within max-iterations";
  else if (result->fault.kind == FAULT_NOT_FINITE && settings->preconditioner->holds == HOLDS_UNKNOWN)
    sentence = "the preconditioner's function has failed, or the iteration has diverged";
  const int levels = settings->preconditioner->holds == HOLDS_GRIDS
                         ? grid_levels(&solver->given.input.boxes, settings->levels)
                         : settings->levels;
  if (result->outcome == OUTCOME_CONVERGED && settings->method->steps > 0 &&
      (result->steps < settings->steps || result->restarts + result->replacements > 0))
    snprintf(solver->message, sizeof solver->message,
             "it has converged, after %d replacements of the residual; s began as %d, and ended as %d",
             result->restarts + result->replacements, settings->steps, result->steps);
  else if (levels < settings->levels)
    snprintf(solver->message, sizeof solver->message, "%s, but the boxes allow only %d of the %d levels of multigrid",
             sentence, levels, settings->levels);
  else
    snprintf(solver->message, sizeof solver->message, "%s", sentence);
}

static EsrOutcome solve(EsrSolver *solver, Loader loader, const double *b, double *x)
{
  static const EsrOutcome outcomes[] = {[OUTCOME_CONVERGED] = ESR_CONVERGED,
                                        [OUTCOME_STATE_LOST] = ESR_STATE_LOST,
                                        [OUTCOME_MAX_ITERATIONS] = ESR_MAX_ITERATIONS,
                                        [OUTCOME_BREAKDOWN] = ESR_BREAKDOWN,
                                        [OUTCOME_INACCURATE] = ESR_INACCURATE};
  MpiRuntime *mpi = &solver->ulfm.mpi;
  CallerInput *given = &solver->given;
  const Choices *chosen = &solver->chosen;
  given->settings = chosen->settings;
  given->settings.rebalance = loader.of_rows != NULL;
  settings_settle(&given->settings);
  mpi->stride = method_stride(given->settings.method);
  if (given->settings.method->preconditioning == PRECONDITIONING_NONE && !chosen->preconditioner_given)
    given->settings.preconditioner = &precond_none;
  if (solver->functions.apply)
    given->settings.preconditioner = &solver->functions.type;
  given->has_two_preconditioners = solver->functions.apply && chosen->preconditioner_given;
  given->input.boxes = chosen->boxes;
  given->input.symmetric = chosen->symmetric < 0 ? given->settings.method->needs_symmetry : chosen->symmetric != 0;
  given->insists_on_solve = chosen->insists_on_solve;
  given->input.b = b;
  given->x = x;
  given->has_loader = loader.of_rank != NULL;
  given->all_rows = loader.rows;
  given->load_failed = false;
  solver->loaded_among = 0;
  solver->loader = loader;
  solver->has_solved = true;
  if (!solver->survives && solver->comm == MPI_COMM_NULL)
    solver->comm = runtime_mpi_duplicate(mpi->transport.comm);
  const Client client = {fill_state, accepts, run, watch, solver, loader.of_rows ? renumber : NULL};
  if (!(solver->survives ? runtime_ulfm_solve(&solver->ulfm, &client, &solver->result)
                         : runtime_mpi_solve(mpi, &client, &solver->result))) {
    solver->result = (EsrResult){0};
    return ESR_BAD_INPUT;
  }
  describe(solver);
  mpi->injections = NULL;
  given->injections = 0;
  return outcomes[solver->result.outcome];
}

EsrOutcome esr_solver_solve(EsrSolver *solver, const double *b, double *x)
{
  return solve(solver, (Loader){0}, b, x);
}

EsrOutcome esr_solver_load_and_solve(EsrSolver *solver, EsrLoader loader, void *context)
{
  return solve(solver, (Loader){.of_rank = loader, .context = context}, NULL, NULL);
}

EsrOutcome esr_solver_load_rows_and_solve(EsrSolver *solver, int32_t rows, EsrRowLoader loader, void *context)
{
  return solve(solver, (Loader){NULL, loader, rows, context}, NULL, NULL);
}

MPI_Comm esr_solver_comm(const EsrSolver *solver)
{
  return solver->survives ? solver->ulfm.workers : solver->comm;
}

int esr_solver_rank(const EsrSolver *solver)
{
  int rank = -1;
  if (esr_solver_comm(solver) != MPI_COMM_NULL)
    MPI_Comm_rank(esr_solver_comm(solver), &rank);
  return rank;
}

int32_t esr_solver_iterations(const EsrSolver *solver)
{
  return solver->result.iterations;
}

double esr_solver_residual(const EsrSolver *solver)
{
  return solver->result.outcome == OUTCOME_STATE_LOST ? NAN : solver->result.residual;
}

int esr_solver_failures(const EsrSolver *solver)
{
  return solver->ulfm.mpi.failures;
}

const char *esr_solver_message(const EsrSolver *solver)
{
  return solver->message;
}
