/* Solves a one-dimensional Laplacian with libesr, and loses a process on the way.
 *
 *   mpicc laplace.c $(pkg-config --cflags --libs esr) -o laplace && mpirun -n 4 ./laplace
 */
#include <esr.h>

#include <stdio.h>

enum { ROWS = 100 }; /* on each process */

int main(int argc, char **argv)
{
  int rank = 0, ranks = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  /* This process's rows, with global columns. b = A 1. */
  int64_t start[ROWS + 1] = {0}, k = 0;
  int32_t column[3 * ROWS];
  double value[3 * ROWS], b[ROWS] = {0}, x[ROWS] = {0};
  for (int i = 0; i < ROWS; i++) {
    const int row = rank * ROWS + i;
    for (int j = row > 0 ? row - 1 : 0; j <= row + 1 && j < ranks * ROWS; j++, k++) {
      column[k] = j;
      value[k] = j == row ? 2 : -1;
      b[i] += value[k];
    }
    start[i + 1] = k;
  }

  EsrSolver *solver = esr_solver_create(MPI_COMM_WORLD);
  esr_solver_set(solver, "preconditioner", "jacobi");
  esr_solver_set(solver, "copies", "1");
  esr_solver_set_matrix(solver, ROWS, start, column, value);
  esr_solver_inject_failure(solver, 50, 0);
  const EsrOutcome outcome = esr_solver_solve(solver, b, x);
  if (rank == 0 && outcome == ESR_CONVERGED)
    printf("converged in %d iterations after %d failure: x[0] = %.6f\n", esr_solver_iterations(solver),
           esr_solver_failures(solver), x[0]);
  else if (rank == 0)
    fprintf(stderr, "%s\n", esr_solver_message(solver));
  esr_solver_destroy(solver);
  MPI_Finalize();
  return outcome != ESR_CONVERGED;
}
