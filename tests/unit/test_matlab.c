/* MATLAB's format 7.3, which the collection's largest matrices have. It is HDF5, so matio writes it here. */
#include "support.h"

#include <matio.h>
#include <unistd.h>

START_TEST(a_problem_in_hdf5_is_read)
{
  mat_uint32_t rows[] = {0, 1, 0, 1}, starts[] = {0, 2, 4};
  double values[] = {4, -1, -2, 3}, b[] = {5, 7};
  mat_sparse_t A = {4, rows, 4, starts, 3, 4, values};
  matvar_t *problem = Mat_VarCreateStruct("Problem", 2, (size_t[]){1, 1}, (const char *[]){"A", "b"}, 2);
  Mat_VarSetStructFieldByName(problem, "A", 0,
                              Mat_VarCreate(NULL, MAT_C_SPARSE, MAT_T_DOUBLE, 2, (size_t[]){2, 2}, &A, 0));
  Mat_VarSetStructFieldByName(problem, "b", 0,
                              Mat_VarCreate(NULL, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, (size_t[]){2, 1}, b, 0));
  g_autofree char *path = NULL;
  close(g_file_open_tmp("esrsim-XXXXXX.mat", &path, NULL));
  mat_t *file = Mat_CreateVer(path, NULL, MAT_FT_MAT73);
  Mat_VarWrite(file, problem, _i ? MAT_COMPRESSION_ZLIB : MAT_COMPRESSION_NONE);
  Mat_Close(file);
  Mat_VarFree(problem);

  g_autoptr(GError) error = NULL;
  g_autoptr(Trial) trial =
      trial_create(&error, "problem.matrix=%s\nproblem.rhs=%s\nsolver.method=bicgstab", path, path);
  unlink(path);
  ck_assert_msg(trial != NULL, "%s", error->message);
  ck_assert(sparse_at(trial->problem->A, 0, 1) == -2 && sparse_at(trial->problem->A, 1, 0) == -1);
  ck_assert(trial->problem->b[0] == 5 && trial->problem->b[1] == 7);
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_loop_test(tests, a_problem_in_hdf5_is_read, 0, 2);
}
