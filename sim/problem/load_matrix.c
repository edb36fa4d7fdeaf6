#include "problem/load_matrix.h"

#include "base/files.h"
#include "matrix_formats/suitesparse_download.h"
#include "matrix_generators/generator_table.h"

#include <string.h>

/* Returns the file's path. */
static char *locate(const Entry *entry, char **member, GError **error)
{
  if (!g_ascii_strncasecmp(entry->value, COLLECTION_PREFIX, strlen(COLLECTION_PREFIX))) {
    g_auto(GStrv) parts = g_strsplit(entry->value + strlen(COLLECTION_PREFIX), ":", 2);
    *member = g_strdup(parts[0] ? parts[1] : NULL);
    return fetch_matrix(parts[0] ? parts[0] : "", false, error);
  }
  g_autofree char *path = entry_path(entry);
  if (g_file_test(path, G_FILE_TEST_EXISTS) || !strchr(entry->value, ':'))
    return g_steal_pointer(&path);
  char *colon = strrchr(path, ':');
  *colon = '\0';
  if (g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
    *member = g_strdup(colon + 1);
    return g_steal_pointer(&path);
  }
  g_autofree char *list = generator_list();
  error_set(error, EXIT_BAD_INPUT, "there is no such file, and no such generator; those are %s", list);
  return NULL;
}

bool digest_matrix(const Entry *entry, GChecksum *checksum, GError **error)
{
  g_autofree char *member = NULL;
  g_autofree char *path = generator_named(entry->value) ? NULL : locate(entry, &member, error);
  const char *name = generator_named(entry->value) ? entry->value : member;
  g_checksum_update(checksum, (const guchar *)(name ? name : ""), name ? (gssize)strlen(name) + 1 : 1);
  if (generator_named(entry->value) || (path && file_digest(path, checksum, error)))
    return true;
  entry_blame(entry, error);
  return false;
}

Sparse *load_matrix(const Entry *entry, Request request, const int32_t repeats[3], Remarks *remarks, GError **error)
{
  if (request.role == ROLE_MATRIX && generator_named(entry->value)) {
    MatrixSpec spec = {0};
    const bool parsed = matrix_spec_parse(entry->value, &spec, error) && matrix_spec_repeat(&spec, repeats, error);
    Sparse *a = parsed ? generate(spec, request.footprint, error) : NULL;
    entry_blame(entry, error);
    return a;
  }
  g_autofree char *member = NULL;
  g_autofree char *path = locate(entry, &member, error);
  g_autoptr(Source) source = path ? source_open(path, error) : NULL;
  entry_blame(entry, error);
  request.member = member;
  Remarks own = {0};
  Sparse *a = source ? matrix_read(source, request, &own, error) : NULL;
  for (guint k = 0; k < own.warnings.count; k++)
    warnings_add(&remarks->warnings, own.warnings.at[k].code, "[%s] %s: %s", entry->section, entry->key,
                 own.warnings.at[k].message);
  remarks->has_rhs = own.has_rhs;
  warnings_clear(&own.warnings);
  return a;
}
