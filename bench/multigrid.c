/* A whole solve by libesr's amg beside one by PETSc's GAMG at its defaults, in the same processes, on the 7-point
 * Laplacian: multigrid SIDE. Each line of output has the seconds and the iterations of PETSc, and then of libesr. */
#include "laplacian.h"

#include <esr.h>

enum { ROUNDS = 5 };

static double time_petsc(const System *s, PetscInt *iterations)
{
  KSP ksp = NULL;
  Vec x = NULL, b = NULL;
  PetscOptionsInsertString(NULL, "-ksp_type cg -ksp_norm_type unpreconditioned -ksp_rtol 1e-8 -pc_type gamg");
  MatSetOption(s->A, MAT_SPD, PETSC_TRUE);
  VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, s->rows, PETSC_DECIDE, s->b, &b);
  VecDuplicate(b, &x);
  const double began = MPI_Wtime();
  KSPCreate(PETSC_COMM_WORLD, &ksp);
  KSPSetOperators(ksp, s->A, s->A);
  KSPSetFromOptions(ksp);
  KSPSolve(ksp, b, x);
  const double seconds = MPI_Wtime() - began;
  KSPGetIterationNumber(ksp, iterations);
  KSPDestroy(&ksp);
  VecDestroy(&x);
  VecDestroy(&b);
  return seconds;
}

/* With one copy, and with its checks of the input and of the answer. */
static double time_libesr(const System *s, int32_t *iterations)
{
  const double began = MPI_Wtime();
  EsrSolver *solver = esr_solver_create(PETSC_COMM_WORLD);
  esr_solver_set(solver, "preconditioner", "amg");
  esr_solver_set(solver, "copies", "1");
  esr_solver_set_matrix(solver, s->rows, s->start, s->column, s->value);
  if (esr_solver_solve(solver, s->b, s->x) != ESR_CONVERGED)
    MPI_Abort(PETSC_COMM_WORLD, 1);
  const double seconds = MPI_Wtime() - began;
  *iterations = esr_solver_iterations(solver);
  esr_solver_destroy(solver);
  return seconds;
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  const System s = build_laplacian(atoi(argv[1]));
  for (int k = 0; k < ROUNDS; k++) {
    PetscInt theirs = 0;
    int32_t ours = 0;
    const double petsc = time_petsc(&s, &theirs), libesr = time_libesr(&s, &ours);
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%g %d %g %d\n", petsc, (int)theirs, libesr, ours));
  }
  return PetscFinalize();
}
