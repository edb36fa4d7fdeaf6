/* Yardstick for speed: PETSc's CG with 128 exactly solved Jacobi blocks on the 7-point Laplacian,
 * b = A 1, x0 = 0, relative residual 1e-8. It simulates nothing, so it is the cost of the arithmetic alone.
 *
 *   mpicc -O2 petsc_cg.c $(pkg-config --cflags --libs PETSc) -o petsc_cg     (Debian: petsc-dev)
 *   OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 mpirun -n CORES ./petsc_cg 100
 */
#include <petscksp.h>

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsInsertString(NULL, "-ksp_type cg -ksp_norm_type unpreconditioned -ksp_rtol 1e-8 "
                                           "-pc_type bjacobi -pc_bjacobi_blocks 128 -sub_ksp_type preonly "
                                           "-sub_pc_type cholesky -sub_pc_factor_mat_ordering_type amd"));
  const PetscInt side = atoi(argv[1]), n = side * side * side, stride[3] = {1, side, side * side};
  Mat A;
  PetscInt first, end;
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, n, n, 7, NULL, 3, NULL, &A));
  PetscCall(MatGetOwnershipRange(A, &first, &end));
  for (PetscInt row = first; row < end; row++) {
    PetscInt columns[7] = {row}, count = 1;
    const PetscScalar values[7] = {6, -1, -1, -1, -1, -1, -1};
    for (int axis = 0; axis < 3; axis++) {
      const PetscInt position = row / stride[axis] % side;
      if (position > 0)
        columns[count++] = row - stride[axis];
      if (position < side - 1)
        columns[count++] = row + stride[axis];
    }
    PetscCall(MatSetValues(A, 1, &row, count, columns, values, INSERT_VALUES));
  }
  PetscCall(MatAssemblyBegin(A, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(A, MAT_FINAL_ASSEMBLY));

  Vec x, b;
  PetscCall(MatCreateVecs(A, &x, &b));
  PetscCall(VecSet(x, 1));
  PetscCall(MatMult(A, x, b));

  KSP ksp;
  PetscInt iterations;
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
  PetscCall(KSPSetOperators(ksp, A, A));
  PetscCall(KSPSetFromOptions(ksp));
  PetscCall(KSPSolve(ksp, b, x));
  PetscCall(KSPGetIterationNumber(ksp, &iterations));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "iterations %d\n", (int)iterations));
  return PetscFinalize();
}
