/* Any bytes as a matrix file, a right-hand side and an initial guess. */
#include "matrix_formats/detect_format.h"

enum { SEEDS_ROWS = 4 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  for (Role role = ROLE_MATRIX; role <= ROLE_GUESS; role++) {
    g_autoptr(GError) error = NULL;
    Remarks remarks = {0};
    g_autoptr(Source) source = source_from_memory(data, size, &error);
    g_autoptr(Sparse) a =
        source ? matrix_read(source, (Request){.role = role, .rows = SEEDS_ROWS}, &remarks, &error) : NULL;
    g_assert((a == NULL) == (error != NULL));
    if (a && role == ROLE_MATRIX && !sparse_symmetrize(a, &(Triplet){0}) && sparse_is_one_triangle(a))
      sparse_mirror(a);
    warnings_clear(&remarks.warnings);
  }
  return 0;
}
