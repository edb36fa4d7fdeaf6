/* Solves a three-dimensional Laplacian with libesr and hypre's BoomerAMG, and loses a process on the way.
 *
 *   mpicc boomeramg.c $(pkg-config --cflags --libs esr) -I/usr/include/hypre -lHYPRE -o boomeramg
 *   mpirun -n 4 ./boomeramg                       injects the loss
 *   mpirun --with-ft ulfm -n 5 ./boomeramg kill   really kills a process inside a V-cycle, and a spare takes over
 */
#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <esr.h>

#include <signal.h>
#include <stdbool.h>
#include <stdio.h>

enum { SIDE = 16, ROWS = SIDE * SIDE * SIDE }; /* each rank has a cube, on top of the one before */

typedef struct {
  int process, ranks, cycles;
  bool dies;
  int64_t start[ROWS + 1];
  int32_t column[7 * ROWS];
  double value[7 * ROWS], b[ROWS], x[ROWS];
  HYPRE_BigInt row[ROWS];
  HYPRE_IJMatrix A;
  HYPRE_IJVector r, z;
  HYPRE_Solver amg;
} Part;

/* b = A 1. */
static int load(void *context, EsrSolver *solver, int rank, const double **b, double **x)
{
  static const int offsets[] = {-SIDE * SIDE, -SIDE, -1, 0, 1, SIDE, SIDE * SIDE};
  Part *part = context;
  int64_t k = 0;
  for (int i = 0; i < ROWS; i++) {
    const int row = rank * ROWS + i, along_x = i % SIDE, along_y = i / SIDE % SIDE;
    const bool inside[] = {row >= SIDE * SIDE,
                           along_y > 0,
                           along_x > 0,
                           true,
                           along_x < SIDE - 1,
                           along_y < SIDE - 1,
                           row + SIDE * SIDE < part->ranks * ROWS};
    part->row[i] = row;
    part->b[i] = 0;
    for (int o = 0; o < 7; o++) {
      if (inside[o]) {
        part->column[k] = row + offsets[o];
        part->b[i] += part->value[k++] = offsets[o] == 0 ? 6 : -1;
      }
    }
    part->start[i + 1] = k;
  }
  esr_solver_set_matrix(solver, ROWS, part->start, part->column, part->value);
  *b = part->b;
  *x = part->x;
  return 0;
}

static void release(Part *part)
{
  if (!part->amg)
    return;
  HYPRE_BoomerAMGDestroy(part->amg);
  HYPRE_IJMatrixDestroy(part->A);
  HYPRE_IJVectorDestroy(part->r);
  HYPRE_IJVectorDestroy(part->z);
}

static HYPRE_IJVector new_vector(const Part *part, MPI_Comm comm)
{
  HYPRE_IJVector vector = NULL;
  HYPRE_IJVectorCreate(comm, part->row[0], part->row[ROWS - 1], &vector);
  HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
  HYPRE_IJVectorInitialize(vector);
  HYPRE_IJVectorAssemble(vector);
  return vector;
}

static HYPRE_IJMatrix new_matrix(const Part *part, MPI_Comm comm)
{
  HYPRE_IJMatrix A = NULL;
  HYPRE_IJMatrixCreate(comm, part->row[0], part->row[ROWS - 1], part->row[0], part->row[ROWS - 1], &A);
  HYPRE_IJMatrixSetObjectType(A, HYPRE_PARCSR);
  HYPRE_IJMatrixInitialize(A);
  for (int i = 0; i < ROWS; i++)
    for (int64_t k = part->start[i]; k < part->start[i + 1]; k++)
      HYPRE_IJMatrixSetValues(A, 1, &(HYPRE_Int){1}, &part->row[i], &(HYPRE_BigInt){part->column[k]}, &part->value[k]);
  HYPRE_IJMatrixAssemble(A);
  return A;
}

/* Calls BoomerAMG's set-up or its solve. */
static int call(const Part *part, HYPRE_PtrToParSolverFcn function)
{
  void *A = NULL, *r = NULL, *z = NULL;
  HYPRE_IJMatrixGetObject(part->A, &A);
  HYPRE_IJVectorGetObject(part->r, &r);
  HYPRE_IJVectorGetObject(part->z, &z);
  HYPRE_ParVectorSetConstantValues(z, 0);
  return (int)function(part->amg, A, r, z);
}

/* One V-cycle with symmetric sweeps, as CG needs. The coarsest level is relaxed too, since its elimination would run on
 * a communicator of hypre's own, which a death does not revoke. */
static int set_up(void *context, MPI_Comm comm)
{
  enum { SYMMETRIC_L1_GAUSS_SEIDEL = 8 };
  Part *part = context;
  release(part);
  HYPRE_ClearAllErrors();
  part->A = new_matrix(part, comm);
  part->r = new_vector(part, comm);
  part->z = new_vector(part, comm);
  HYPRE_BoomerAMGCreate(&part->amg);
  HYPRE_BoomerAMGSetMaxIter(part->amg, 1);
  HYPRE_BoomerAMGSetTol(part->amg, 0);
  for (int stage = 1; stage <= 3; stage++) /* down, up, and the coarsest level */
    HYPRE_BoomerAMGSetCycleRelaxType(part->amg, SYMMETRIC_L1_GAUSS_SEIDEL, stage);
  return call(part, HYPRE_BoomerAMGSetup);
}

static int apply(void *context, const double *r, double *z)
{
  Part *part = context;
  if (part->dies && ++part->cycles == 5)
    raise(SIGKILL);
  HYPRE_IJVectorSetValues(part->r, ROWS, part->row, r);
  const int error = call(part, HYPRE_BoomerAMGSolve);
  HYPRE_IJVectorGetValues(part->z, ROWS, part->row, z);
  return error;
}

int main(int argc, char **argv)
{
  static Part part;
  MPI_Init(&argc, &argv);
  HYPRE_Init();
  MPI_Comm_rank(MPI_COMM_WORLD, &part.process);
  MPI_Comm_size(MPI_COMM_WORLD, &part.ranks);
  const bool kills = argc > 1;
  part.ranks -= kills; /* the last process is then a spare */
  part.dies = kills && part.process == 0;

  EsrSolver *solver = esr_solver_create(MPI_COMM_WORLD);
  esr_solver_set(solver, "copies", "1");
  esr_solver_set_preconditioner_function(solver, set_up, apply, &part);
  if (kills)
    esr_solver_set_spares(solver, 1, &part.ranks);
  else
    esr_solver_inject_failure(solver, 4, 0);
  const EsrOutcome outcome = esr_solver_load_and_solve(solver, load, &part);
  if (esr_solver_rank(solver) == 0 && outcome == ESR_CONVERGED)
    printf("converged in %d iterations after %d failure: x[0] = %.6f\n", esr_solver_iterations(solver),
           esr_solver_failures(solver), part.x[0]);
  else if (part.process == 1 && outcome != ESR_CONVERGED)
    fprintf(stderr, "%s\n", esr_solver_message(solver));
  release(&part);
  esr_solver_destroy(solver);
  HYPRE_Finalize();
  MPI_Finalize();
  return outcome != ESR_CONVERGED;
}
