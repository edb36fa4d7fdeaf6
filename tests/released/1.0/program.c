/* Calls every function of release 1.0's esr.h, on four processes. */
#include "esr.h"

#include <stdio.h>

enum { ROWS = 20 };

int main(int argc, char **argv)
{
  int rank = 0, ranks = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  int64_t start[ROWS + 1] = {0}, k = 0;
  int32_t column[3 * ROWS];
  double value[3 * ROWS], b[ROWS] = {0}, x[ROWS] = {0};
  for (int i = 0; i < ROWS; i++) { /* tridiag(-1, 2, -1), and b = A 1 */
    for (int row = rank * ROWS + i, j = row - 1; j <= row + 1; j++) {
      if (j >= 0 && j < ranks * ROWS) {
        column[k] = j;
        b[i] += value[k++] = j == row ? 2 : -1;
      }
    }
    start[i + 1] = k;
  }

  static const char *const settings[][2] = {{"method", "pcg"},
                                            {"preconditioner", "jacobi"},
                                            {"tolerance", "1e-9"},
                                            {"max-iterations", "99"},
                                            {"omega", "1.1"},
                                            {"strategy", "esr"},
                                            {"copies", "1"},
                                            {"interval", "5"},
                                            {"placement", "topology"},
                                            {"inner-solver", "exact"},
                                            {"inner-tolerance", "1e-14"},
                                            {"symmetric", "yes"}};
  EsrSolver *solver = esr_solver_create(MPI_COMM_WORLD);
  int refused = 0;
  for (size_t s = 0; s < sizeof settings / sizeof *settings; s++)
    refused += esr_solver_set(solver, settings[s][0], settings[s][1]);
  const int unknown = esr_solver_set(solver, "colour", "red"), explained = *esr_solver_message(solver) != '\0';
  const EsrOutcome empty = esr_solver_solve(solver, b, x);
  esr_solver_set_location(solver, rank, rank / 2);
  esr_solver_set_matrix(solver, ROWS, start, column, value);
  refused += esr_solver_inject_failure(solver, 7, 2) + esr_solver_inject_failure(solver, 7, 3);
  const EsrOutcome survived = esr_solver_solve(solver, b, x);
  if (rank == 3)
    printf("%d refused, %d unknown, %d explained; outcomes %d, %d; %d iterations, %d failures, small %d, x = %.6f\n",
           refused, unknown, explained, empty, survived, esr_solver_iterations(solver), esr_solver_failures(solver),
           esr_solver_residual(solver) < 1e-9, x[0]);
  esr_solver_inject_failure(solver, 7, 0);
  esr_solver_inject_failure(solver, 7, 2);
  const EsrOutcome lost = esr_solver_solve(solver, b, x);
  esr_solver_set(solver, "max-iterations", "3");
  const EsrOutcome unfinished = esr_solver_solve(solver, b, x);
  if (rank == 3)
    printf("outcomes %d, %d\n", lost, unfinished);
  esr_solver_destroy(solver);
  MPI_Finalize();
  return 0;
}
