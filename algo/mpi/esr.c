/* The public interface. */
#include "esr.h"

#include "job/choices.h"
#include "job/job.h"
#include "mpi/world.h"
#include "resilience/placement.h"
#include "resilience/strategy.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct EsrSolver {
  World world;
  EsrSettings settings;
  bool preconditioner_given;
  int symmetric; /* -1 leaves it to the method */
  int32_t node, domain, rows;
  EsrRows matrix;
  EsrResult result;
  char message[256];
};

EsrSolver *esr_solver_create(MPI_Comm comm)
{
  EsrSolver *solver = calloc(1, sizeof *solver);
  if (!solver) {
    world_runtime.out_of_memory(&(World){.everyone = comm});
    return NULL;
  }
  World *world = &solver->world;
  world_open(world, comm);
  solver->settings = settings_default();
  solver->symmetric = -1;
  solver->node = solver->domain = world->rank;
  return solver;
}

void esr_solver_destroy(EsrSolver *solver)
{
  if (!solver)
    return;
  world_close(&solver->world);
  free(solver);
}

/* With a decimal point, whatever the caller's locale. */
static bool parse_number(const char *text, double above, double most, double *value)
{
  locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), old = uselocale(plain);
  char *end = NULL;
  const double number = strtod(text, &end);
  uselocale(old);
  freelocale(plain);
  if (end == text || *end || !(number > above && number <= most))
    return false;
  *value = number;
  return true;
}

static bool parse_count(const char *text, int32_t least, int32_t *count)
{
  double number = 0;
  if (!parse_number(text, least - 1, INT32_MAX, &number) || number != (int32_t)number)
    return false;
  *count = (int32_t)number;
  return true;
}

static bool parse_either(const char *text, const char *no, const char *yes, bool *value)
{
  const bool known = !strcmp(text, no) || !strcmp(text, yes);
  *value = known ? !strcmp(text, yes) : *value;
  return known;
}

static bool set(EsrSolver *solver, const char *key, const char *value)
{
  static const char *const choices[] = {"method", "preconditioner", "strategy", "placement"};
  EsrSettings *s = &solver->settings;
  for (EsrChoice choice = ESR_METHODS; choice <= ESR_PLACEMENTS; choice++) {
    if (!strcmp(key, choices[choice]) && settings_choose(s, choice, value)) {
      solver->preconditioner_given |= choice == ESR_PRECONDITIONERS;
      return true;
    }
  }
  bool symmetric = false;
  if (!strcmp(key, "symmetric") && parse_either(value, "no", "yes", &symmetric)) {
    solver->symmetric = symmetric;
    return true;
  }
  return (!strcmp(key, "tolerance") && parse_number(value, 0, 1, &s->tolerance)) ||
         (!strcmp(key, "inner-tolerance") && parse_number(value, 0, 1, &s->inner_tolerance)) ||
         (!strcmp(key, "omega") && parse_number(value, 0, 2, &s->omega)) ||
         (!strcmp(key, "max-iterations") && parse_count(value, 0, &s->max_iterations)) ||
         (!strcmp(key, "copies") && parse_count(value, 1, &s->copies)) ||
         (!strcmp(key, "interval") && parse_count(value, 1, &s->interval)) ||
         (!strcmp(key, "overlap") && parse_either(value, "off", "on", &s->overlap)) ||
         (!strcmp(key, "inner-solver") && parse_either(value, "exact", "incomplete", &s->inner_incomplete));
}

int esr_solver_set(EsrSolver *solver, const char *key, const char *value)
{
  if (set(solver, key, value))
    return 0;
  snprintf(solver->message, sizeof solver->message, "%s = %s: no such key, or no such value for it", key, value);
  return -1;
}

void esr_solver_set_location(EsrSolver *solver, int32_t node, int32_t domain)
{
  solver->node = node;
  solver->domain = domain;
}

void esr_solver_set_matrix(EsrSolver *solver, int32_t rows, const int64_t *start, const int32_t *column,
                           const double *value)
{
  solver->rows = rows;
  solver->matrix = (EsrRows){0, start, column, value};
}

int esr_solver_inject_failure(EsrSolver *solver, int32_t iteration, int rank)
{
  World *world = &solver->world;
  if (iteration < 0 || rank < 0 || rank >= world->roster.ranks) {
    snprintf(solver->message, sizeof solver->message, "there is no rank %d or no iteration %d", rank, iteration);
    return -1;
  }
  Injection *injection = POOL_NEW(world->pool, Injection, 1);
  *injection = (Injection){world->injections, iteration, rank};
  world->injections = injection;
  return 0;
}

static bool rows_are_sound(const EsrSolver *solver, int64_t n)
{
  const EsrRows *A = &solver->matrix;
  if (!A->start || solver->rows < 0 || n > INT32_MAX)
    return false;
  for (int32_t i = 0; i < solver->rows; i++) {
    if (A->start[i + 1] < A->start[i])
      return false;
    for (int64_t k = A->start[i]; k < A->start[i + 1]; k++)
      if (A->column[k] < 0 || A->column[k] >= n || (k > A->start[i] && A->column[k] <= A->column[k - 1]))
        return false;
  }
  return true;
}

/* Learns where all ranks are and which rows they own. Returns whether the solve can begin, the same on all of them. */
static bool prepare(EsrSolver *solver, const EsrSettings *settings, int32_t *partition, bool symmetric)
{
  World *world = &solver->world;
  EsrRoster *roster = &world->roster;
  MPI_Allgather(&solver->node, 1, MPI_INT32_T, roster->node, 1, MPI_INT32_T, world->everyone);
  MPI_Allgather(&solver->domain, 1, MPI_INT32_T, roster->domain, 1, MPI_INT32_T, world->everyone);
  MPI_Allgather(&solver->rows, 1, MPI_INT32_T, partition + 1, 1, MPI_INT32_T, world->everyone);
  int64_t n = 0;
  for (int rank = 0; rank < roster->ranks; rank++) {
    n += partition[rank + 1];
    partition[rank + 1] = (int32_t)n;
    roster->is_lost[rank] = true;
  }
  if (!roster_index(roster))
    pool_exhausted(world->pool);
  int unsound = rows_are_sound(solver, n) ? -1 : world->rank;
  MPI_Allreduce(MPI_IN_PLACE, &unsound, 1, MPI_INT, MPI_MAX, world->everyone);
  const int groups = settings->placement->by_domain ? roster->domain_count : roster->node_count;
  if (unsound >= 0)
    snprintf(solver->message, sizeof solver->message,
             "rank %d has no matrix, or columns that are out of range or do not ascend", unsound);
  else if (settings->preconditioner->needs_input || settings->preconditioner->needs_all_rows)
    snprintf(solver->message, sizeof solver->message,
             "preconditioner = %s needs more than a process's own rows of A, and only the simulator offers it",
             settings->preconditioner->name);
  else if (strategy_uses_copies(settings) && settings->copies >= groups)
    snprintf(solver->message, sizeof solver->message, "copies = %d must be fewer than the %d nodes or domains",
             settings->copies, groups);
  else
    return settings_check(settings, symmetric, solver->message, sizeof solver->message);
  return false;
}

static const char *describe(const EsrResult *result)
{
  if (result->outcome == OUTCOME_INACCURATE)
    return "b - A x stays over 100 times the tolerance, although the solver's own residual meets it";
  return result->outcome == OUTCOME_MAX_ITERATIONS ? "no convergence within max-iterations"
                                                   : fault_describe(result->fault.kind);
}

EsrOutcome esr_solver_solve(EsrSolver *solver, const double *b, double *x)
{
  static const EsrOutcome outcomes[] = {[OUTCOME_CONVERGED] = ESR_CONVERGED,
                                        [OUTCOME_STATE_LOST] = ESR_STATE_LOST,
                                        [OUTCOME_MAX_ITERATIONS] = ESR_MAX_ITERATIONS,
                                        [OUTCOME_BREAKDOWN] = ESR_BREAKDOWN,
                                        [OUTCOME_INACCURATE] = ESR_INACCURATE};
  World *world = &solver->world;
  EsrSettings settings = solver->settings;
  if (settings.method->preconditioning == PRECONDITIONING_NONE && !solver->preconditioner_given)
    settings.preconditioner = &precond_none;
  Pool *scratch = pool_child(world->pool);
  int32_t *partition = POOL_NEW(scratch, int32_t, world->roster.ranks + 1);
  EsrInput input = {.partition = partition,
                    .matrix = solver->matrix,
                    .b = b,
                    .symmetric = solver->symmetric < 0 ? settings.method->needs_symmetry : solver->symmetric != 0};
  const bool ready = prepare(solver, &settings, partition, input.symmetric);
  solver->result = (EsrResult){0};
  world->failures = 0;
  if (ready) {
    input.matrix.first_row = partition[world->rank];
    const Rank rank = {.runtime = &world_runtime,
                       .self = world,
                       .roster = &world->roster,
                       .input = &input,
                       .settings = &settings,
                       .id = world->rank};
    for (bool replacement = false; !job_run(rank, replacement, x, &solver->result);)
      replacement = true;
    snprintf(solver->message, sizeof solver->message, "%s", describe(&solver->result));
    world->injections = NULL;
  }
  pool_destroy(scratch);
  return ready ? outcomes[solver->result.outcome] : ESR_BAD_INPUT;
}

int32_t esr_solver_iterations(const EsrSolver *solver)
{
  return solver->result.iterations;
}

double esr_solver_residual(const EsrSolver *solver)
{
  return solver->result.residual;
}

int esr_solver_failures(const EsrSolver *solver)
{
  return solver->world.failures;
}

const char *esr_solver_message(const EsrSolver *solver)
{
  return solver->message;
}
