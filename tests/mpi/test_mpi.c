/* Four real processes, two of which are wiped in mid-solve. They share no memory, so all that a replacement knows came
 * in messages. */
#include <esr.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { RANKS = 4, WIDTH = 6, ROWS = 5 * WIDTH, N = RANKS * ROWS };

typedef struct {
  int64_t start[ROWS + 1];
  int32_t column[5 * ROWS];
  double value[5 * ROWS], b[ROWS], x[ROWS];
} Rows;

/* A shifted Laplacian on a strip, with the solution x_i = sin(i). */
static void build(int rank, Rows *a)
{
  static const int offsets[] = {-WIDTH, -1, 0, 1, WIDTH};
  int64_t k = 0;
  for (int i = 0; i < ROWS; i++) {
    for (int o = 0; o < 5; o++) {
      const int row = rank * ROWS + i, column = row + offsets[o];
      if (column < 0 || column >= N || (o % 2 == 1 && column / WIDTH != row / WIDTH))
        continue;
      a->column[k] = column;
      a->value[k] = column == row ? 4.1 : -1;
      a->b[i] += a->value[k++] * sin(column);
    }
    a->start[i + 1] = k;
  }
}

static bool is_common(int value)
{
  int most = 0;
  MPI_Allreduce(&value, &most, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  return value == most;
}

static bool check(int rank, const char *method, const char *strategy, const char *copies, EsrOutcome expected)
{
  Rows a = {0};
  double x[ROWS] = {0}, error = 0;
  build(rank, &a);
  EsrSolver *solver = esr_solver_create(MPI_COMM_WORLD);
  bool passed = !esr_solver_set(solver, "method", method) && !esr_solver_set(solver, "strategy", strategy) &&
                !esr_solver_set(solver, "copies", copies) && !esr_solver_set(solver, "interval", "2") &&
                esr_solver_set(solver, "tolerance", "small") == -1;
  esr_solver_set_matrix(solver, ROWS, a.start, a.column, a.value);
  esr_solver_inject_failure(solver, 3, 1);
  esr_solver_inject_failure(solver, 3, 2);
  passed &= esr_solver_solve(solver, a.b, x) == expected;
  for (int i = 0; i < ROWS; i++)
    error += fabs(x[i] - sin(rank * ROWS + i));
  passed &= expected != ESR_CONVERGED || (error < 1e-5 && esr_solver_failures(solver) == 2);
  passed &= (isnan(esr_solver_residual(solver)) != 0) == (expected == ESR_STATE_LOST);
  passed &= is_common(esr_solver_iterations(solver));
  if (!passed)
    printf("rank %d: %s with %s and %s copies: %s; error %g\n", rank, method, strategy, copies,
           esr_solver_message(solver), error);
  esr_solver_destroy(solver);
  return passed;
}

static const char *const refusals[] = {
    "differ in method",          "differ in tolerance",     "differ in the injected",
    "rank 2 has NULL",           "rank 2 has a value in b", "rank 2 has no matrix",
    "rank 2 has the column 120", "only 1 of the 4",         "rank 2 has a preconditioner's",
    "differ in the spares",      "scale the system"};

/* All but the last are mistakes of rank 2 alone. */
static bool is_refused(int rank, int mistake)
{
  Rows a = {0};
  double x[ROWS] = {0};
  build(rank, &a);
  EsrSolver *solver = esr_solver_create(MPI_COMM_WORLD);
  const int own = rank == 2 ? mistake : -1;
  if (own == 0 || own == 1)
    esr_solver_set(solver, own == 0 ? "method" : "tolerance", own == 0 ? "bicgstab" : "1e-3");
  if (own == 2)
    esr_solver_inject_failure(solver, 3, 1);
  a.b[7] = own == 4 ? NAN : a.b[7];
  if (own != 5)
    esr_solver_set_matrix(solver, ROWS, a.start, a.column, a.value);
  if (own == 6)
    a.column[a.start[1] - 1] = N;
  esr_solver_set_guess(solver, own == 7 ? x : NULL);
  esr_solver_set_preconditioner(solver, own == 8 ? a.start : NULL, a.column, a.value);
  esr_solver_set_spares(solver, own == 9, (int[]){3});
  for (int i = 0; mistake == 10 && i < ROWS; i++)
    a.b[i] *= 1e-170;
  const bool passed = esr_solver_solve(solver, own == 3 ? NULL : a.b, x) == ESR_BAD_INPUT &&
                      strstr(esr_solver_message(solver), refusals[mistake]);
  if (!passed)
    printf("rank %d: '%s', and not '%s'\n", rank, esr_solver_message(solver), refusals[mistake]);
  esr_solver_destroy(solver);
  return passed;
}

static void count_iteration(void *count, int32_t iteration, double residual)
{
  *(int *)count += iteration == *(int *)count && residual > 1e-8;
}

/* With M = A, one iteration solves the system; and from that x, none is needed. */
static bool takes_guess_and_preconditioner(int rank)
{
  Rows a = {0};
  double x[ROWS] = {0};
  int watched = 0;
  build(rank, &a);
  EsrSolver *solver = esr_solver_create(MPI_COMM_WORLD);
  esr_solver_set_matrix(solver, ROWS, a.start, a.column, a.value);
  esr_solver_set_watcher(solver, count_iteration, &watched);
  bool passed =
      esr_solver_solve(solver, a.b, x) == ESR_CONVERGED && watched > 5 && watched == esr_solver_iterations(solver);
  esr_solver_set(solver, "Preconditioner", "MATRIX");
  esr_solver_set_preconditioner(solver, a.start, a.column, a.value);
  passed &= esr_solver_solve(solver, a.b, x) == ESR_CONVERGED && esr_solver_iterations(solver) == 1;
  esr_solver_set_guess(solver, x);
  passed &= esr_solver_solve(solver, a.b, x) == ESR_CONVERGED && esr_solver_iterations(solver) == 0;
  passed &= esr_solver_rank(solver) == rank && MPI_Barrier(esr_solver_comm(solver)) == MPI_SUCCESS;
  if (!passed)
    printf("rank %d: with a guess, a preconditioner and a watcher: %s\n", rank, esr_solver_message(solver));
  esr_solver_destroy(solver);
  return passed;
}

typedef struct {
  MPI_Comm comm;
  int set_ups, cycles, failing_set_up, failing_cycle;
} Own;

static int own_set_up(void *context, MPI_Comm comm)
{
  Own *own = context;
  own->comm = comm;
  return ++own->set_ups == own->failing_set_up;
}

/* M^-1 = I + 1 1' / N, which takes a reduction. */
static int own_apply(void *context, const double *r, double *z)
{
  Own *own = context;
  double sum = 0;
  for (int i = 0; i < ROWS; i++)
    sum += r[i];
  const int error = MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, own->comm);
  for (int i = 0; i < ROWS; i++)
    z[i] = r[i] + sum / N;
  return error != MPI_SUCCESS || ++own->cycles == own->failing_cycle;
}

/* `options` has keys and values in turn. The preconditioner is the caller's if there is an `own`. */
static bool ends_as(int rank, const char *const *options, Own *own, EsrOutcome expected, const char *message)
{
  Rows a = {0};
  double x[ROWS] = {0}, error = 0;
  build(rank, &a);
  EsrSolver *solver = esr_solver_create(MPI_COMM_WORLD);
  bool passed = !esr_solver_set(solver, "copies", "2") && !esr_solver_set(solver, "interval", "2");
  for (; *options; options += 2)
    passed &= !esr_solver_set(solver, options[0], options[1]);
  esr_solver_set_matrix(solver, ROWS, a.start, a.column, a.value);
  esr_solver_set_preconditioner_function(solver, own_set_up, own ? own_apply : NULL, own);
  esr_solver_inject_failure(solver, 3, 1);
  esr_solver_inject_failure(solver, 3, 2);
  passed &= esr_solver_solve(solver, a.b, x) == expected && strstr(esr_solver_message(solver), message);
  for (int i = 0; i < ROWS; i++)
    error += fabs(x[i] - sin(rank * ROWS + i));
  passed &=
      expected != ESR_CONVERGED || (error < 1e-5 && esr_solver_failures(solver) == 2 && (!own || own->set_ups == 2));
  if (!passed)
    printf("rank %d: '%s', and not '%s'; error %g\n", rank, esr_solver_message(solver), message, error);
  esr_solver_destroy(solver);
  return passed;
}

#define OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define GRID(points, boxes) OPTIONS("preconditioner", "multigrid", "grid", points, "process-grid", boxes)

static bool takes_any_preconditioner(int rank)
{
  const bool is_2 = rank == 2;
  bool passed = ends_as(rank, OPTIONS("preconditioner", "amg"), NULL, ESR_CONVERGED, "");
  passed &= ends_as(rank, GRID("6x20", "1x4"), NULL, ESR_CONVERGED, "only 1 of the 4 levels");
  passed &= ends_as(rank, GRID("6x24", "1x4"), NULL, ESR_BAD_INPUT, "rank 0 does not have the rows of its box");
  passed &= ends_as(rank, GRID("6x40", "1x8"), NULL, ESR_BAD_INPUT, "8 boxes, but there are 4");
  passed &= ends_as(rank, OPTIONS("preconditioner", "multigrid"), NULL, ESR_BAD_INPUT, "needs grid and process-grid");
  passed &= ends_as(rank, OPTIONS("strategy", "esr"), &(Own){0}, ESR_CONVERGED, "");
  passed &= ends_as(rank, OPTIONS("strategy", "esrp"), &(Own){0}, ESR_CONVERGED, "");
  passed &= ends_as(rank, OPTIONS("strategy", "checkpoint", "stored", "lean"), &(Own){0}, ESR_CONVERGED, "");
  passed &= ends_as(rank, OPTIONS("strategy", "checkpoint", "method", "bicgstab"), &(Own){0}, ESR_CONVERGED, "");
  passed &= ends_as(rank, OPTIONS("method", "bicgstab"), &(Own){0}, ESR_BAD_INPUT, "cannot go on from x and p");
  passed &= ends_as(rank, OPTIONS("reconstruction", "solve"), &(Own){0}, ESR_BAD_INPUT, "choose accumulate");
  passed &= ends_as(rank, OPTIONS("preconditioner", "jacobi"), &(Own){0}, ESR_BAD_INPUT, "both by its key and");
  passed &= ends_as(rank, OPTIONS("strategy", "esr"), is_2 ? &(Own){0} : NULL, ESR_BAD_INPUT, "differ in precond");
  for (int call = 1; call <= 2; call++)
    passed &= ends_as(rank, OPTIONS("strategy", "esr"), &(Own){.failing_set_up = is_2 * call}, ESR_BREAKDOWN, "set-up");
  passed &= ends_as(rank, OPTIONS("strategy", "esr"), &(Own){.failing_cycle = is_2 * 2}, ESR_BREAKDOWN, "function has");
  return passed;
}

static int load_rows(void *context, EsrSolver *solver, int32_t first, int32_t rows, const double **b, double **x)
{
  Rows *a = context;
  *a = (Rows){0};
  build(first / ROWS, a);
  esr_solver_set_matrix(solver, ROWS, a->start, a->column, a->value);
  *b = a->b;
  *x = a->x;
  return rows > ROWS;
}

/* No process dies here. test_deaths.py has those that do. */
static bool shares_rows(int rank, int32_t rows, bool injected, const char *said)
{
  Rows a = {0};
  EsrSolver *solver = esr_solver_create(MPI_COMM_WORLD);
  if (injected)
    esr_solver_inject_failure(solver, 3, 1);
  const EsrOutcome outcome = esr_solver_load_rows_and_solve(solver, rows, load_rows, &a);
  const bool passed = said ? outcome == ESR_BAD_INPUT && strstr(esr_solver_message(solver), said)
                           : outcome == ESR_CONVERGED && fabs(a.x[1] - sin(rank * ROWS + 1)) < 1e-6;
  if (!passed)
    printf("rank %d: sharing %d rows: %s\n", rank, rows, esr_solver_message(solver));
  esr_solver_destroy(solver);
  return passed;
}

int main(int argc, char **argv)
{
  static const char *const methods[] = {"PCG", "pipelined-pcg", "spcg", "bicgstab", "ssor"};
  static const char *const strategies[] = {"esr", "esrp", "checkpoint", "interpolate", "restart"};
  int rank = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  bool passed = check(rank, "pcg", "esr", "1", ESR_STATE_LOST);
  passed &= check(rank, "pcg", "esr", "4", ESR_BAD_INPUT);
  for (int k = 0; k < 5 * 5; k++)
    passed &= check(rank, methods[k / 5], strategies[k % 5], "2", ESR_CONVERGED);
  for (int k = 0; k < 5; k++)
    passed &= check(rank, "s-step-pcg", strategies[k], "2", k == 1 ? ESR_BAD_INPUT : ESR_CONVERGED);
  passed &= shares_rows(rank, N, false, NULL);
  passed &= shares_rows(rank, N, true, "no injected failures");
  passed &= shares_rows(rank, N - 1, false, "rank 3 was loaded with 30 rows, but was asked for 29");
  passed &= shares_rows(rank, N + 1, false, "rank 0 could not be loaded");
  passed &= shares_rows(rank, rank == 2 ? 0 : N, false, "differ in the rows");
  passed &= shares_rows(rank, -1, false, "give at least one");
  for (int mistake = 0; mistake < (int)(sizeof refusals / sizeof *refusals); mistake++)
    passed &= is_refused(rank, mistake);
  passed &= takes_guess_and_preconditioner(rank);
  passed &= takes_any_preconditioner(rank);
  MPI_Finalize();
  return !passed;
}
