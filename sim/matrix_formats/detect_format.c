#include "matrix_formats/detect_format.h"

#include "matrix_formats/select_archive_member.h"

#include <string.h>

enum { HEAD_BYTES = 1 << 16 };

static bool read_file(Reading *reading, GError **error)
{
  static const Format *const formats[] = {&format_matlab, &format_npy, &format_petsc, &format_matrix_market,
                                          &format_harwell_boeing};
  const char *bytes = NULL;
  const size_t size = source_peek(reading->source, HEAD_BYTES, &bytes);
  g_autofree char *head = memcpy(g_malloc0(size + 1), bytes, size);
  for (size_t k = 0; k < G_N_ELEMENTS(formats); k++) {
    if (!formats[k]->recognise(head, size))
      continue;
    if (reading->request.member && !formats[k]->has_variables)
      break;
    return formats[k]->read(reading, error);
  }
  if (reading->request.member)
    return BAD_SOURCE(reading->source, error, "this is no archive and no MATLAB file, so it has no member '%s'",
                      reading->request.member);
  if (head[strspn(head, " \t\r\n")] == '\0' && strlen(head) == size && size < HEAD_BYTES)
    return BAD_SOURCE(reading->source, error, "the file is empty");
  if (g_str_has_prefix(head, "\x1f\x8b") || g_str_has_prefix(head, "BZh") ||
      g_str_has_prefix(head, "\xfd"
                             "7zXZ"))
    return BAD_SOURCE(reading->source, error, "this is compressed once more; unpack the outer file, and name this one");
  if (strlen(head) < size)
    return BAD_SOURCE(reading->source, error, "this is no text, and no binary format that esrsim knows");
  if (reading->request.role != ROLE_MATRIX)
    return read_plain_column(reading, error);
  return BAD_SOURCE(reading->source, error,
                    "this is not a Matrix Market (no %%%%MatrixMarket banner), Harwell-Boeing, Rutherford-Boeing, "
                    "PETSc, MATLAB or NumPy file");
}

static bool read_archive(Reading *reading, GError **error)
{
  const char *first = source_next_member(reading->source);
  if (first && g_str_has_suffix(first, ".npy"))
    return read_npz(reading, error) && source_finish(reading->source, error);
  g_autofree char *member = choose_member(reading, first, error);
  reading->request.member = NULL;
  if (!member || !read_file(reading, error) || !source_finish(reading->source, error))
    return false;
  reading->remarks->has_rhs |= archive_has_rhs(reading->source, member);
  return true;
}

/* A file that lists both (i, j) and (j, i) as symmetric could mean their sum, or each of them. */
static bool check_triangles(const Reading *reading, GError **error)
{
  if (!reading->triplets.mirror || reading->triangles != 3)
    return true;
  Triplets listed = reading->triplets;
  listed.mirror = 0;
  g_autoptr(Sparse) a = sparse_from_triplets(&listed);
  for (const Triplet *t = listed.entries; t < listed.entries + listed.count; t++)
    if (t->row > t->column && sparse_at(a, t->column, t->row) != 0)
      return BAD_SOURCE(reading->source, error,
                        "the file is declared symmetric but stores both (%d, %d) and (%d, %d); store one triangle, or "
                        "declare it general",
                        t->row + 1, t->column + 1, t->column + 1, t->row + 1);
  return true;
}

Sparse *matrix_read(Source *source, Request request, Remarks *remarks, GError **error)
{
  Reading reading = {.source = source, .request = request, .remarks = remarks};
  const bool read = (source_is_archive(source) ? read_archive(&reading, error)
                                               : read_file(&reading, error) && source_finish(source, error)) &&
                    check_triangles(&reading, error);
  Sparse *a = read ? sparse_from_triplets(&reading.triplets) : NULL;
  triplets_clear(&reading.triplets);
  return a;
}
