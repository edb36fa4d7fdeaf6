/* A solve for test_deaths.py to kill processes of: killable_solve RANKS KEY=VALUE... The other processes are spares.
 *
 * Each process keeps a log of its own, in lines of JSON. `die=PROCESS:MOMENT` has one kill itself: at an iteration, in
 * its loader (-1), or before there is a solver (-2). With `rows=N`, spares load the wrong number of rows.
 * With `fail=PROCESS:ITERATION`, MPI gives that process an internal error from then on.
 * `preconditioner=own` takes functions that communicate. A process can then die in the middle of the first set-up (-4),
 * the second (-5), or the twentieth application (-6).
 * With `replacement=rebalance`, all processes share the rows, and one can die in its second load (-7). */
#include <esr.h>

#include <math.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { ROWS = 60, MOST_PROCESSES = 16, IN_LOADER = -1, BEFORE_SOLVER = -2, NEVER = -3 };
enum { IN_FIRST_SET_UP = -4, IN_APPLY = -6, FATAL_APPLY = 20, IN_SECOND_LOAD = -7, MOST_ROWS = ROWS * MOST_PROCESSES };

typedef struct {
  int process, ranks, rank, death, spare_rows, failure;
  int first, rows, loads;
  bool blank, rebalances;
  MPI_Comm comm;
  int set_ups, applications;
  FILE *log;
  EsrSolver *solver;
  int64_t start[MOST_ROWS + 1];
  int32_t column[3 * MOST_ROWS];
  double value[3 * MOST_ROWS], b[MOST_ROWS], x[MOST_ROWS];
} Part;

static bool mpi_is_broken;

int MPI_Test(MPI_Request *request, int *flag, MPI_Status *status)
{
  return mpi_is_broken ? MPI_ERR_INTERN : PMPI_Test(request, flag, status);
}

static void maybe_die(const Part *part, int moment)
{
  if (part->death == moment)
    raise(SIGKILL);
}

/* A Laplacian in one dimension, with the solution x_i = sin(i * i). */
static int load_rows(void *context, EsrSolver *solver, int32_t first, int32_t rows, const double **b, double **x)
{
  Part *part = context;
  maybe_die(part, ++part->loads == 2 ? IN_SECOND_LOAD : IN_LOADER);
  part->first = first;
  part->rows = rows;
  int64_t k = 0;
  for (int i = 0; i < rows; i++) {
    const int row = first + i;
    part->b[i] = 0;
    for (int j = row > 0 ? row - 1 : 0; j <= row + 1 && j < part->ranks * ROWS; j++, k++) {
      part->column[k] = j;
      part->value[k] = j == row ? 2 : -1;
      part->b[i] += part->value[k] * sin((double)j * j);
    }
    part->start[i + 1] = k;
  }
  esr_solver_set_matrix(solver, part->blank || part->loads > 1 ? rows + part->spare_rows - ROWS : rows, part->start,
                        part->column, part->value);
  *b = part->b;
  *x = part->x;
  return 0;
}

static int load(void *context, EsrSolver *solver, int rank, const double **b, double **x)
{
  Part *part = context;
  part->rank = rank;
  part->blank = part->process >= part->ranks;
  return load_rows(context, solver, rank * ROWS, ROWS, b, x);
}

static void watch(void *context, int32_t iteration, double residual)
{
  (void)residual;
  Part *part = context;
  if (part->blank)
    fprintf(part->log, "{\"joined\": %d, \"iteration\": %d, \"failures\": %d}\n", part->rank, iteration,
            esr_solver_failures(part->solver));
  part->blank = false;
  mpi_is_broken |= iteration == part->failure;
  maybe_die(part, iteration);
}

static int own_set_up(void *context, MPI_Comm comm)
{
  Part *part = context;
  part->comm = comm;
  MPI_Barrier(comm);
  maybe_die(part, part->set_ups < 2 ? IN_FIRST_SET_UP - part->set_ups++ : INT32_MAX);
  return MPI_Barrier(comm);
}

/* M^-1 = I + 1 1' / n. Like most libraries, it takes no notice of errors. */
static int own_apply(void *context, const double *r, double *z)
{
  Part *part = context;
  double sum = 0;
  for (int i = 0; i < part->rows; i++)
    sum += r[i];
  MPI_Barrier(part->comm);
  if (++part->applications == FATAL_APPLY)
    maybe_die(part, IN_APPLY);
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, part->comm);
  for (int i = 0; i < part->rows; i++)
    z[i] = r[i] + sum / (part->ranks * ROWS);
  return 0;
}

static void report(const Part *part, EsrOutcome outcome)
{
  fprintf(part->log,
          "{\"outcome\": %d, \"message\": \"%s\", \"iterations\": %d, \"rank\": %d, \"place\": %d, \"blank\": %d, "
          "\"first\": %d, \"x\": [",
          outcome, esr_solver_message(part->solver), esr_solver_iterations(part->solver), part->rank,
          esr_solver_rank(part->solver), part->blank, part->first);
  for (int i = 0; i < part->rows; i++)
    fprintf(part->log, "%s%.17g", i > 0 ? ", " : "", part->x[i]);
  fputs("]}\n", part->log);
}

static int number(const char *text)
{
  return (int)strtol(text, NULL, 10);
}

int main(int argc, char **argv)
{
  static Part part = {.rank = -1, .death = NEVER, .failure = NEVER, .spare_rows = ROWS};
  static char buffer[1 << 16];
  int processes = 0, spares[MOST_PROCESSES];
  char name[32];
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &part.process);
  MPI_Comm_size(MPI_COMM_WORLD, &processes);
  part.ranks = number(argv[1]);
  snprintf(name, sizeof name, "%d.log", part.process);
  part.log = fopen(name, "w");
  if (!part.log || processes > MOST_PROCESSES)
    return MPI_Abort(MPI_COMM_WORLD, 1);
  setvbuf(part.log, buffer, _IOLBF, sizeof buffer);
  fprintf(part.log, "{\"pid\": %d}\n", (int)getpid());
  for (int k = 2; k < argc; k++)
    if (!strncmp(argv[k], "die=", 4) && number(argv[k] + 4) == part.process)
      part.death = number(strchr(argv[k], ':') + 1);
  maybe_die(&part, BEFORE_SOLVER);

  part.solver = esr_solver_create(MPI_COMM_WORLD);
  for (int k = 2; k < argc; k++) {
    const char *key = strtok(argv[k], "="), *value = strtok(NULL, "=");
    if (!strcmp(key, "rows"))
      part.spare_rows = number(value);
    else if (!strcmp(value, "rebalance"))
      part.rebalances = true;
    else if (!strcmp(value, "own"))
      esr_solver_set_preconditioner_function(part.solver, own_set_up, own_apply, &part);
    else if (!strcmp(key, "fail"))
      part.failure = number(value) == part.process ? number(strchr(value, ':') + 1) : NEVER;
    else if (strcmp(key, "die") != 0 && esr_solver_set(part.solver, key, value) != 0)
      return MPI_Abort(MPI_COMM_WORLD, 1);
  }
  for (int k = part.ranks; k < processes; k++)
    spares[k - part.ranks] = k;
  esr_solver_set_spares(part.solver, processes - part.ranks, spares);
  esr_solver_set_watcher(part.solver, watch, &part);
  report(&part, part.rebalances ? esr_solver_load_rows_and_solve(part.solver, part.ranks * ROWS, load_rows, &part)
                                : esr_solver_load_and_solve(part.solver, load, &part));
  esr_solver_destroy(part.solver);
  MPI_Finalize();
  fputs("{\"ended\": true}\n", part.log);
  return 0;
}
