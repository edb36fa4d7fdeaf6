/* MATLAB's format 7.3, which the collection's largest matrices have. It is HDF5, so matio and HDF5 write it here. */
#include "support.h"

#include <hdf5.h>
#include <matio.h>
#include <stdio.h>
#include <unistd.h>

/* Removes the file. */
static void check_system(const char *path)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(Trial) trial =
      trial_create(&error, "problem.matrix=%s\nproblem.rhs=%s\nsolver.method=bicgstab", path, path);
  unlink(path);
  ck_assert_msg(trial != NULL, "%s", error->message);
  ck_assert(sparse_at(trial->problem->A, 0, 1) == -2 && sparse_at(trial->problem->A, 1, 0) == -1);
  ck_assert(trial->problem->b[0] == 5 && trial->problem->b[1] == 7);
}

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
  check_system(path);
}
END_TEST

/* As h5py and hdf5storage store text: padded with nulls or spaces, of any length, or not at all. */
static void name_class(hid_t object, int form)
{
  const char *name = form == 1 ? "double  " : "double";
  const hid_t type = H5Tcopy(H5T_C_S1), space = H5Screate(H5S_SCALAR);
  H5Tset_size(type, form == 2 ? H5T_VARIABLE : strlen(name));
  H5Tset_strpad(type, form == 1 ? H5T_STR_SPACEPAD : H5T_STR_NULLPAD);
  if (form < 3)
    H5Awrite(H5Acreate2(object, "MATLAB_class", type, space, H5P_DEFAULT, H5P_DEFAULT), type,
             form == 2 ? (const void *)&name : name);
}

static hid_t add_dataset(hid_t group, const char *name, hid_t stored, int rank, const hsize_t *sizes,
                         const double *values)
{
  const hid_t dataset =
      H5Dcreate2(group, name, stored, H5Screate_simple(rank, sizes, NULL), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
  return dataset;
}

START_TEST(other_writers_are_read)
{
  static const double values[] = {4, -1, -2, 3};
  g_autofree char *path = NULL;
  close(g_file_open_tmp("esrsim-XXXXXX.mat", &path, NULL));
  const hid_t options = H5Pcreate(H5P_FILE_CREATE);
  H5Pset_userblock(options, 512);
  const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, options, H5P_DEFAULT);
  const hid_t A = _i % 2 ? H5Gcreate2(file, "A", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)
                         : add_dataset(file, "A", H5T_IEEE_F32BE, 2, (hsize_t[]){2, 2}, values);
  if (_i % 2) {
    H5Awrite(H5Acreate2(A, "MATLAB_sparse", H5T_STD_I32LE, H5Screate(H5S_SCALAR), H5P_DEFAULT, H5P_DEFAULT),
             H5T_NATIVE_INT, &(int){2});
    add_dataset(A, "data", H5T_IEEE_F64LE, 1, (hsize_t[]){4}, values);
    add_dataset(A, "ir", H5T_STD_I32LE, 1, (hsize_t[]){4}, (double[]){0, 1, 0, 1});
    add_dataset(A, "jc", H5T_STD_U64LE, 1, (hsize_t[]){3}, (double[]){0, 2, 4});
  }
  name_class(A, _i / 2);
  name_class(add_dataset(file, "b", H5T_IEEE_F64LE, 1, (hsize_t[]){2}, (double[]){5, 7}), _i / 2);
  H5close();
  FILE *header = fopen(path, "r+");
  fprintf(header, "%-124s%c%cIM", "MATLAB 7.3 MAT-file", 0, 2);
  fclose(header);
  check_system(path);
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_loop_test(tests, other_writers_are_read, 0, 8);
  tcase_add_loop_test(tests, a_problem_in_hdf5_is_read, 0, 2);
}
