/* Calls the functions that release 1.1 added to esr.h, on four processes. Release 1.0's program has the others. */
#include "esr.h"

#include <stdio.h>

enum { ROWS = 20 };

typedef struct {
  int ranks, loads, watched;
  int64_t start[ROWS + 1], diagonal_start[ROWS + 1];
  int32_t column[3 * ROWS], diagonal_column[ROWS];
  double value[3 * ROWS], inverse[ROWS], b[ROWS], x[ROWS], guess[ROWS];
} Part;

/* tridiag(-1, 2, -1), the inverse of its diagonal, and b = A 1. */
static int load(void *context, EsrSolver *solver, int rank, const double **b, double **x)
{
  Part *part = context;
  int64_t k = 0;
  for (int i = 0; i < ROWS; i++) {
    const int row = rank * ROWS + i;
    part->b[i] = 0;
    for (int j = row > 0 ? row - 1 : 0; j <= row + 1 && j < part->ranks * ROWS; j++) {
      part->column[k] = j;
      part->b[i] += part->value[k++] = j == row ? 2 : -1;
    }
    part->start[i + 1] = k;
    part->diagonal_start[i + 1] = i + 1;
    part->diagonal_column[i] = row;
    part->inverse[i] = part->guess[i] = 0.5;
  }
  esr_solver_set_matrix(solver, ROWS, part->start, part->column, part->value);
  esr_solver_set_preconditioner(solver, part->diagonal_start, part->diagonal_column, part->inverse);
  esr_solver_set_guess(solver, part->guess);
  part->loads++;
  *b = part->b;
  *x = part->x;
  return 0;
}

static void watch(void *context, int32_t iteration, double residual)
{
  ((Part *)context)->watched += iteration >= 0 && residual > 0;
}

int main(int argc, char **argv)
{
  static Part part;
  int members = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_size(MPI_COMM_WORLD, &part.ranks);
  EsrSolver *solver = esr_solver_create(MPI_COMM_WORLD);
  const int refused = esr_solver_set(solver, "preconditioner", "inverse-matrix") +
                      esr_solver_set(solver, "overlap", "on") + esr_solver_set(solver, "copies", "1") +
                      esr_solver_inject_failure(solver, 7, 2);
  const int spares = esr_solver_set_spares(solver, 0, NULL);
  esr_solver_set_watcher(solver, watch, &part);
  const EsrOutcome outcome = esr_solver_load_and_solve(solver, load, &part);
  MPI_Comm_size(esr_solver_comm(solver), &members);
  if (esr_solver_rank(solver) == 3)
    printf("%d refused, spares %d; outcome %d; %d iterations, %d watched, %d loads, %d failures, %d ranks, x = %.6f\n",
           refused, spares, outcome, esr_solver_iterations(solver), part.watched, part.loads,
           esr_solver_failures(solver), members, part.x[0]);
  esr_solver_destroy(solver);
  MPI_Finalize();
  return 0;
}
