/* A folder's points may be of another model than this build's. They cannot be resumed, and must not be lost. */
#include "sweep/sweep.h"

#include "base/files.h"
#include "base/version.h"

#include <unistd.h>

static bool is_foreign(const Result *result)
{
  return result && result->inputs.versions.count > 0 &&
         !g_str_equal(inputs_model(&result->inputs), esrsim_model_digest);
}

/* The finished points of other builds, and the release that made one of them. None count if no point is left to do. */
static guint count_foreign(const char *folder, const GPtrArray *paths, char **release)
{
  g_autoptr(GHashTable) own = g_hash_table_new(g_str_hash, g_str_equal);
  bool complete = true;
  for (guint k = 0; k < paths->len; k++) {
    g_hash_table_add(own, paths->pdata[k]);
    complete = complete && g_file_test(paths->pdata[k], G_FILE_TEST_EXISTS);
  }
  g_autoptr(GDir) directory = complete ? NULL : g_dir_open(folder, 0, NULL);
  guint count = 0;
  for (const char *name = NULL; directory && (name = g_dir_read_name(directory)) != NULL;) {
    g_autofree char *path = g_strdup_printf("%s/%s", folder, name);
    g_autoptr(Result) point = NULL;
    for (ResultKind kind = RESULT_RUN; kind <= RESULT_VALIDATE && !point && !g_hash_table_contains(own, path); kind++)
      point = result_read(path, kind, NULL);
    if (is_foreign(point) && count++ == 0)
      *release = g_strdup(inputs_release(&point->inputs));
  }
  return count;
}

/* Moves the tables into the first free DIRECTORY/earlier-N, and names it in `kept` if there were any. */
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
    unlink(path);
  }
  return true;
}

static bool set_aside(const char *directory, const char *folder, const GPtrArray *paths, GError **error)
{
  g_autofree char *tables_path = result_path(directory, RESULT_SWEEP);
  g_autoptr(Result) tables = result_read(tables_path, RESULT_SWEEP, NULL);
  g_autofree char *release = NULL, *kept = NULL;
  if (is_foreign(tables) && !keep_tables(directory, &kept, error))
    return false;
  const guint foreign = count_foreign(folder, paths, &release);
  if (foreign > 0)
    complain(
        "warning: %u finished point%s in %s cannot be resumed: another build (esrsim %s) made them, whose results may "
        "differ from this one's. They are computed again, and their files stay",
        foreign, foreign == 1 ? "" : "s", directory, release);
  if (kept)
    complain("warning: the tables of another build (esrsim %s) are kept in %s", inputs_release(&tables->inputs), kept);
  return true;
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
