/* Limits on memory, in folders laid out as the kernel's documentation describes both versions of control groups. */
#include "support.h"

#include "base/control_group.h"

#include <glib/gstdio.h>
#include <math.h>

static const char *const folders[] = {"slurm", "slurm/job", "slurm/job/step", "memory", "memory/batch"};
static const struct {
  const char *path, *text;
} files[] = {{"slurm/memory.max", "8000000000\n"},
             {"slurm/job/memory.max", "3000000000\n"},
             {"slurm/job/step/memory.max", "max\n"},
             {"memory/memory.limit_in_bytes", "9223372036854771712\n"},
             {"memory/batch/memory.limit_in_bytes", "2000000000\n"}};
static const struct {
  const char *membership;
  double bytes;
} cases[] = {{"0::/slurm/job/step\n", 3e9},
             {"0::/slurm\n", 8e9},
             {"0::/\n", INFINITY},
             {"5:cpu:/slurm\n4:hugetlb,memory:/batch\n0::/\n", 2e9},
             {"4:memory:/docker/not-mounted-here\n", 9223372036854771712.0},
             {"5:cpu:/batch\n", INFINITY},
             {"", INFINITY}};

static void remove_in(const char *mount, const char *name)
{
  g_autofree char *path = g_build_filename(mount, name, NULL);
  ck_assert_int_eq(g_remove(path), 0);
}

START_TEST(the_least_limit_above_the_process_counts)
{
  g_autofree char *mount = g_dir_make_tmp(NULL, NULL);
  for (size_t k = 0; k < G_N_ELEMENTS(files); k++) {
    g_autofree char *path = g_build_filename(mount, files[k].path, NULL);
    g_autofree char *folder = g_path_get_dirname(path);
    ck_assert(g_mkdir_with_parents(folder, 0700) == 0 && g_file_set_contents(path, files[k].text, -1, NULL));
  }
  const double bytes = control_group_memory(cases[_i].membership, mount);
  for (size_t k = 0; k < G_N_ELEMENTS(files); k++)
    remove_in(mount, files[k].path);
  for (size_t k = G_N_ELEMENTS(folders); k > 0; k--)
    remove_in(mount, folders[k - 1]);
  remove_in(mount, "");
  ck_assert(bytes == cases[_i].bytes);
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_loop_test(tests, the_least_limit_above_the_process_counts, 0, G_N_ELEMENTS(cases));
}
