/* An iteration of libesr beside one of PETSc's CG, in the same processes, on the 7-point Laplacian: iteration SIDE.
 * Each line of output has a preconditioner and the seconds of PETSc, of libesr without copies, and with one. */
#include <esr.h>
#include <petscksp.h>

#include <stdlib.h>

enum { ROUNDS = 9, SHORT = 10, LONG = 70 };

typedef struct {
  int32_t rows, *column;
  int64_t *start;
  double *value, *b, *x;
  Mat A;
} System;

static System build(int side)
{
  const PetscInt n = side * side * side, stride[] = {-side * side, -side, -1, 0, 1, side, side * side};
  PetscInt first = 0, end = 0;
  System s = {0};
  MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, n, n, 7, NULL, 3, NULL, &s.A);
  MatGetOwnershipRange(s.A, &first, &end);
  const size_t rows = (size_t)(end - first);
  s = (System){(int32_t)rows,
               calloc(7 * rows, sizeof(int32_t)),
               calloc(rows + 1, sizeof(int64_t)),
               calloc(7 * rows, sizeof(double)),
               calloc(rows, sizeof(double)),
               calloc(rows, sizeof(double)),
               s.A};
  int64_t k = 0;
  for (PetscInt row = first; row < end; row++) {
    for (int o = 0; o < 7; o++) {
      const PetscInt place = o == 3 ? 0 : row / abs(stride[o]) % side + (o < 3 ? -1 : 1);
      if (place < 0 || place >= side)
        continue;
      s.column[k] = row + stride[o];
      s.value[k] = o == 3 ? 6 + 1e-3 * (row % 7) : -1; /* no two rows are alike, so libesr has to read the values */
      s.b[row - first] += s.value[k];
      MatSetValue(s.A, row, s.column[k], s.value[k], INSERT_VALUES);
      k++;
    }
    s.start[row - first + 1] = k;
  }
  MatAssemblyBegin(s.A, MAT_FINAL_ASSEMBLY);
  MatAssemblyEnd(s.A, MAT_FINAL_ASSEMBLY);
  return s;
}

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
  const System s = build(atoi(argv[1]));
  for (int k = 0; k < 2 * ROUNDS; k++) {
    const char *name = preconditioners[k % 2][0];
    const double plain = time_libesr(&s, name, "none"), petsc = time_petsc(&s, preconditioners[k % 2][1]);
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s %g %g %g\n", name, petsc, plain, time_libesr(&s, name, "esr")));
  }
  return PetscFinalize();
}
