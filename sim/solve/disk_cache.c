#include "solve/disk_cache.h"

#include "base/files.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

static char *path_of(const char *name)
{
  g_autofree char *folder = cache_directory("solves");
  g_mkdir_with_parents(folder, 0777);
  return g_build_filename(folder, name, NULL);
}

/* Covers the key too, so that a file under another's name counts as damaged. */
static uint64_t checksum(const char *key, const void *data, size_t size)
{
  return crc32_z(crc32_z(0, (const Bytef *)key, strlen(key)), data, size);
}

GBytes *cache_load(const char *key)
{
  g_autofree char *path = path_of(key);
  g_autofree char *data = NULL;
  size_t size = 0;
  uint64_t stored = 0;
  if (!g_file_get_contents(path, &data, &size, NULL) || size <= sizeof stored)
    return NULL;
  size -= sizeof stored;
  memcpy(&stored, data + size, sizeof stored);
  if (stored != checksum(key, data, size))
    return NULL;
  utimensat(AT_FDCWD, path, NULL, 0);
  return g_bytes_new_take(g_steal_pointer(&data), size);
}

typedef struct {
  char *path;
  double size, used;
} Kept;

static int newest_first(gconstpointer a, gconstpointer b)
{
  const double left = ((const Kept *)a)->used, right = ((const Kept *)b)->used;
  return (left < right) - (left > right);
}

static void trim(double limit)
{
  g_autofree char *folder = cache_directory("solves");
  g_autoptr(GDir) directory = g_dir_open(folder, 0, NULL);
  g_autoptr(GArray) files = g_array_new(FALSE, FALSE, sizeof(Kept));
  for (const char *name = NULL; directory && (name = g_dir_read_name(directory)) != NULL;) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    GStatBuf status;
    if (g_str_has_prefix(name, "lock") || g_stat(path, &status) != 0)
      continue;
    const Kept kept = {g_steal_pointer(&path), (double)status.st_size,
                       (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec};
    g_array_append_val(files, kept);
  }
  g_array_sort(files, newest_first);
  for (guint k = 0; k < files->len; k++) {
    const Kept kept = g_array_index(files, Kept, k);
    limit -= kept.size;
    if (limit < 0)
      g_unlink(kept.path);
    g_free(kept.path);
  }
}

void cache_store(const char *key, GBytes *bytes, double limit)
{
  size_t size = 0;
  const void *data = g_bytes_get_data(bytes, &size);
  g_autofree char *path = path_of(key);
  g_autoptr(Draft) draft = (double)size < limit ? draft_open(path, NULL) : NULL;
  if (draft) {
    const uint64_t sum = checksum(key, data, size);
    fwrite(data, 1, size, draft->stream);
    fwrite(&sum, sizeof sum, 1, draft->stream);
    draft_commit(draft, NULL);
  }
  /* Trimming looks at every file, so it is left to one store in each thousandth of the limit, on average. */
  if ((g_str_hash(key) % 1000003) * limit <= 1e9 * (double)size)
    trim(limit);
}

int cache_lock(const char *key)
{
  /* Keys share a few lock files, which are never removed. */
  g_autofree char *name = g_strdup_printf("lock-%.2s", key);
  g_autofree char *path = path_of(name);
  return file_lock(path);
}
