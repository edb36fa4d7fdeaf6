/* Solves a one-dimensional Laplacian with libesr, while a process really dies and a spare takes its place.
 *
 *   mpicc survive.c $(pkg-config --cflags --libs esr) -o survive && mpirun --with-ft ulfm -n 5 ./survive
 */
#include <esr.h>

#include <signal.h>
#include <stdio.h>

enum { ROWS = 100 }; /* on each rank */

typedef struct {
  int process, ranks;
  int64_t start[ROWS + 1];
  int32_t column[3 * ROWS];
  double value[3 * ROWS], b[ROWS], x[ROWS];
} Part;

/* A real program would read its rows from a file here. b = A 1. */
static int load(void *context, EsrSolver *solver, int rank, const double **b, double **x)
{
  Part *part = context;
  int64_t k = 0;
  for (int i = 0; i < ROWS; i++) {
    const int row = rank * ROWS + i;
    part->b[i] = 0;
    for (int j = row > 0 ? row - 1 : 0; j <= row + 1 && j < part->ranks * ROWS; j++, k++) {
      part->column[k] = j;
      part->value[k] = j == row ? 2 : -1;
      part->b[i] += part->value[k];
    }
    part->start[i + 1] = k;
  }
  esr_solver_set_matrix(solver, ROWS, part->start, part->column, part->value);
  *b = part->b;
  *x = part->x;
  return 0;
}

static void watch(void *context, int32_t iteration, double residual)
{
  (void)residual;
  if (((const Part *)context)->process == 0 && iteration == 50)
    raise(SIGKILL);
}

int main(int argc, char **argv)
{
  static Part part;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &part.process);
  MPI_Comm_size(MPI_COMM_WORLD, &part.ranks);
  const int spare = --part.ranks; /* the last process */

  EsrSolver *solver = esr_solver_create(MPI_COMM_WORLD);
  esr_solver_set(solver, "preconditioner", "jacobi");
  esr_solver_set(solver, "copies", "1");
  esr_solver_set_spares(solver, 1, &spare);
  esr_solver_set_watcher(solver, watch, &part);
  const EsrOutcome outcome = esr_solver_load_and_solve(solver, load, &part);

  /* From here on, esr_solver_comm(solver) stands in for MPI_COMM_WORLD. */
  if (esr_solver_rank(solver) == 0 && outcome == ESR_CONVERGED)
    printf("converged in %d iterations, and process %d is rank 0 now: x[0] = %.6f\n", esr_solver_iterations(solver),
           part.process, part.x[0]);
  else if (esr_solver_rank(solver) == 0)
    fprintf(stderr, "%s\n", esr_solver_message(solver));
  esr_solver_destroy(solver);
  MPI_Finalize();
  return outcome != ESR_CONVERGED;
}
