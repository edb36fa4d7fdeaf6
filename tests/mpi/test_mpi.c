/* Four real processes, two of which are wiped in mid-solve. They share no memory, so all that a replacement knows came
 * in messages. */
#include <esr.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

enum { RANKS = 4, WIDTH = 6, ROWS = 5 * WIDTH, N = RANKS * ROWS };

typedef struct {
  int64_t start[ROWS + 1];
  int32_t column[5 * ROWS];
  double value[5 * ROWS], b[ROWS];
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
  if (!passed)
    printf("rank %d: %s with %s and %s copies: %s; error %g\n", rank, method, strategy, copies,
           esr_solver_message(solver), error);
  esr_solver_destroy(solver);
  return passed;
}

int main(int argc, char **argv)
{
  static const char *const methods[] = {"pcg", "spcg", "bicgstab", "ssor"};
  static const char *const strategies[] = {"esr", "esrp", "checkpoint", "interpolate", "restart"};
  int rank = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  bool passed = check(rank, "pcg", "esr", "1", ESR_STATE_LOST);
  passed &= check(rank, "pcg", "esr", "4", ESR_BAD_INPUT);
  for (int k = 0; k < 4 * 5; k++)
    passed &= check(rank, methods[k / 5], strategies[k % 5], "2", ESR_CONVERGED);
  MPI_Finalize();
  return !passed;
}
