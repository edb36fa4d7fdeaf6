/* A folder's points may be of another model than this build's. They cannot be resumed, and must not be lost. */
#include "sweep/sweep.h"

#include "base/files.h"
#include "base/version.h"

#include <unistd.h>

/* The finished points that are not among `paths`, and the release that made one of them. */
static guint count_foreign(const char *folder, const GPtrArray *paths, char **release)
{
  g_autoptr(GHashTable) own = g_hash_table_new(g_str_hash, g_str_equal);
  for (guint k = 0; k < paths->len; k++)
    g_hash_table_add(own, paths->pdata[k]);
  g_autoptr(GDir) directory = g_dir_open(folder, 0, NULL);
  guint count = 0;
  for (const char *name = NULL; directory && (name = g_dir_read_name(directory)) != NULL;) {
    g_autofree char *path = g_strdup_printf("%s/%s", folder, name);
    if (!g_str_has_suffix(name, ".json") || g_hash_table_contains(own, path))
      continue;
    count++;
    for (ResultKind kind = RESULT_RUN; kind <= RESULT_VALIDATE && !*release; kind++) {
      g_autoptr(Result) point = result_read(path, kind, NULL);
      *release = point ? g_strdup(inputs_release(&point->inputs)) : NULL;
    }
  }
  return count;
}

/* Copies the tables into the first free DIRECTORY/earlier-N, and names it in `kept` if there were any. */
static bool keep_tables(const char *directory, char **kept, GError **error)
{
  static const char *const tables[] = {"sweep.json", "results.csv", "summary.csv"};
  for (size_t k = 0; k < G_N_ELEMENTS(tables); k++) {
    g_autofree char *path = g_build_filename(directory, tables[k], NULL);
    g_autofree char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, NULL))
      continue;
    for (int number = 1; !*kept; number++) {
      g_autofree char *folder = g_strdup_printf("%s/earlier-%d", directory, number);
      *kept = g_file_test(folder, G_FILE_TEST_EXISTS) ? NULL : g_steal_pointer(&folder);
    }
    if (!directory_make(*kept, error) || !file_write_in(*kept, tables[k], text, error))
      return false;
  }
  return true;
}

static bool set_aside(const char *directory, const char *folder, const GPtrArray *paths, GError **error)
{
  g_autofree char *stamp_path = g_build_filename(folder, "model", NULL);
  g_autofree char *stamp = NULL, *release = NULL, *kept = NULL;
  if (g_file_get_contents(stamp_path, &stamp, NULL, NULL) && g_str_equal(stamp, esrsim_model_digest))
    return true;
  const guint foreign = count_foreign(folder, paths, &release);
  if (foreign > 0 && !keep_tables(directory, &kept, error))
    return false;
  if (foreign > 0)
    complain(
        "warning: %s cannot be resumed: its %u points are from another build (esrsim %s), whose results may differ "
        "from this one's, so they are computed again. Their files stay in %s%s%s",
        directory, foreign, release ? release : "of unknown version", folder,
        kept ? ", and their tables are kept in " : "", kept ? kept : "");
  return file_write(stamp_path, esrsim_model_digest, error);
}

bool sweep_keep_earlier(const char *directory, const GPtrArray *paths, GError **error)
{
  g_autofree char *folder = g_build_filename(directory, "points", NULL);
  const int lock = sweep_lock(directory);
  const bool done = set_aside(directory, folder, paths, error);
  if (lock >= 0)
    close(lock);
  return done;
}
