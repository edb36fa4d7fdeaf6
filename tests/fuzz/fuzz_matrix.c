/* Any bytes as a matrix file, and as a right-hand side. */
#include "matrix/formats.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  for (int32_t vector_rows = 0; vector_rows <= 12; vector_rows += 12) {
    g_autoptr(GError) error = NULL;
    g_autoptr(Source) source = source_from_memory(data, size, &error);
    g_autoptr(Sparse) a = source ? matrix_read(source, vector_rows, (Footprint){0}, &error) : NULL;
    g_assert((a == NULL) == (error != NULL));
    if (a && vector_rows == 0)
      sparse_symmetrize(a, &(Triplet){0});
  }
  return 0;
}
