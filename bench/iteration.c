/* An iteration of libesr beside one of PETSc's CG, in the same processes, on the 7-point Laplacian: iteration SIDE.
 * Each line of output has a preconditioner and the seconds of PETSc, of libesr without copies, and with one. */
#include "laplacian.h"

#include <esr.h>

enum { ROUNDS = 9, SHORT = 10, LONG = 70 };

static void watch(void *times, int32_t iteration, double residual)
{
  (void)residual;
  if (iteration == SHORT || iteration == LONG)
    ((double *)times)[iteration == LONG] = MPI_Wtime();
}

static PetscErrorCode monitor(KSP ksp, PetscInt iteration, PetscReal residual, void *times)
{
  (void)ksp;
  watch(times, iteration, residual);
  return 0;
}

static double time_petsc(const System *s, const char *options)
{
  double times[2] = {0};
  KSP ksp = NULL;
  Vec x = NULL, b = NULL;
  PetscOptionsInsertString(NULL, "-ksp_type cg -ksp_norm_type unpreconditioned -options_left 0");
  PetscOptionsInsertString(NULL, options);
  VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, s->rows, PETSC_DECIDE, s->b, &b);
  VecDuplicate(b, &x);
  KSPCreate(PETSC_COMM_WORLD, &ksp);
  KSPSetOperators(ksp, s->A, s->A);
  KSPSetFromOptions(ksp);
  KSPSetTolerances(ksp, 1e-99, 0, PETSC_DEFAULT, LONG + 1);
  KSPMonitorSet(ksp, monitor, times, NULL);
  KSPSolve(ksp, b, x);
  KSPDestroy(&ksp);
  VecDestroy(&x);
  VecDestroy(&b);
  return (times[1] - times[0]) / (LONG - SHORT);
}

static double time_libesr(const System *s, const char *preconditioner, const char *strategy)
{
  double times[2] = {0};
  EsrSolver *solver = esr_solver_create(PETSC_COMM_WORLD);
  esr_solver_set(solver, "preconditioner", preconditioner);
  esr_solver_set(solver, "strategy", strategy);
  esr_solver_set(solver, "copies", "1");
  esr_solver_set(solver, "overlap", "on");
  esr_solver_set(solver, "tolerance", "1e-99");
  esr_solver_set(solver, "max-iterations", "71");
  esr_solver_set_matrix(solver, s->rows, s->start, s->column, s->value);
  esr_solver_set_watcher(solver, watch, times);
  if (esr_solver_solve(solver, s->b, s->x) != ESR_MAX_ITERATIONS)
    MPI_Abort(PETSC_COMM_WORLD, 1);
  esr_solver_destroy(solver);
  return (times[1] - times[0]) / (LONG - SHORT);
}

int main(int argc, char **argv)
{
  static const char *const preconditioners[][2] = {{"jacobi", "-pc_type jacobi"},
                                                   {"block-ic0", "-pc_type bjacobi -sub_pc_type icc"}};
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  const System s = build_laplacian(atoi(argv[1]));
  for (int k = 0; k < 2 * ROUNDS; k++) {
    const char *name = preconditioners[k % 2][0];
    const double plain = time_libesr(&s, name, "none"), petsc = time_petsc(&s, preconditioners[k % 2][1]);
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s %g %g %g\n", name, petsc, plain, time_libesr(&s, name, "esr")));
  }
  return PetscFinalize();
}
