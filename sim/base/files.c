#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK = 1 << 14 };

int file_open(const char *path, GError **error)
{
  const bool folder = g_file_test(path, G_FILE_TEST_IS_DIR);
  const int descriptor = folder ? -1 : open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    error_set(error, EXIT_BAD_INPUT, "cannot read %s: %s", path, g_strerror(folder ? EISDIR : errno));
  return descriptor;
}

/* Passes the file to either `bytes` or `checksum`. */
static bool consume(const char *path, size_t limit, GByteArray *bytes, GChecksum *checksum, GError **error)
{
  const int descriptor = file_open(path, error);
  if (descriptor < 0)
    return false;
  guchar chunk[CHUNK];
  size_t total = 0;
  ssize_t got = 0;
  while (total <= limit && (got = read(descriptor, chunk, sizeof chunk)) > 0) {
    total += (size_t)got;
    if (bytes)
      g_byte_array_append(bytes, chunk, (guint)got);
    else
      g_checksum_update(checksum, chunk, got);
  }
  const int cause = errno;
  close(descriptor);
  if (got < 0)
    return FAILED(error, "cannot read %s: %s", path, g_strerror(cause));
  return total <= limit || BAD_INPUT(error, "%s: the file is larger than the limit of %zu MiB", path, limit >> 20);
}

GBytes *file_read(const char *path, size_t limit, GError **error)
{
  g_autoptr(GByteArray) bytes = g_byte_array_new();
  return consume(path, limit, bytes, NULL, error) ? g_byte_array_free_to_bytes(g_steal_pointer(&bytes)) : NULL;
}

static int by_name(gconstpointer a, gconstpointer b)
{
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

GPtrArray *file_list(const char *path, GError **error)
{
  g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);
  if (!g_file_test(path, G_FILE_TEST_IS_DIR)) {
    g_ptr_array_add(files, g_strdup(path));
    return g_steal_pointer(&files);
  }
  g_autoptr(GError) cause = NULL;
  g_autoptr(GDir) folder = g_dir_open(path, 0, &cause);
  if (!folder) {
    error_set(error, EXIT_BAD_INPUT, "%s", cause->message);
    return NULL;
  }
  for (const char *name = NULL; (name = g_dir_read_name(folder)) != NULL;) {
    g_autofree char *file = g_build_filename(path, name, NULL);
    if (*name != '.' && g_file_test(file, G_FILE_TEST_IS_REGULAR))
      g_ptr_array_add(files, g_steal_pointer(&file));
  }
  g_ptr_array_sort(files, by_name);
  return g_steal_pointer(&files);
}

bool file_digest(const char *path, GChecksum *checksum, GError **error)
{
  if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR))
    return BAD_INPUT(error, "cannot read %s: it is not a regular file", path);
  return consume(path, SIZE_MAX, NULL, checksum, error);
}

bool file_write(const char *path, const char *text, GError **error)
{
  g_autoptr(Draft) draft = draft_open(path, error);
  if (!draft)
    return false;
  fputs(text, draft->stream);
  return draft_commit(draft, error);
}

bool file_write_in(const char *directory, const char *name, const char *text, GError **error)
{
  g_autofree char *path = g_build_filename(directory, name, NULL);
  return file_write(path, text, error);
}

bool directory_make(const char *path, GError **error)
{
  return g_mkdir_with_parents(path, 0777) == 0 || FAILED(error, "cannot create %s: %s", path, g_strerror(errno));
}

char *cache_directory(const char *name)
{
  return g_build_filename(g_get_user_cache_dir(), "esrsim", name, NULL);
}

int file_lock(const char *path)
{
  const int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor >= 0 && flock(descriptor, LOCK_EX) != 0) {
    close(descriptor);
    return -1;
  }
  return descriptor;
}

Draft *draft_open(const char *path, GError **error)
{
  g_autoptr(Draft) draft = g_new0(Draft, 1);
  draft->path = g_strdup(path);
  struct stat status;
  if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
    draft->stream = fopen(path, "w");
  } else {
    draft->temporary = g_strconcat(path, ".part-XXXXXX", NULL);
    const int descriptor = g_mkstemp_full(draft->temporary, O_WRONLY | O_CLOEXEC, 0666);
    draft->stream = descriptor < 0 ? NULL : fdopen(descriptor, "w");
  }
  if (!draft->stream) {
    error_set(error, EXIT_INTERNAL, "cannot write %s: %s", path, g_strerror(errno));
    return NULL;
  }
  return g_steal_pointer(&draft);
}

bool draft_commit(Draft *draft, GError **error)
{
  const bool written = !ferror(draft->stream);
  if (fclose(g_steal_pointer(&draft->stream)) != 0 || !written ||
      (draft->temporary && rename(draft->temporary, draft->path) != 0))
    return FAILED(error, "cannot write %s: %s", draft->path, g_strerror(errno));
  g_clear_pointer(&draft->temporary, g_free);
  return true;
}

void draft_free(Draft *draft)
{
  if (draft->stream)
    fclose(draft->stream);
  if (draft->temporary)
    unlink(draft->temporary);
  g_free(draft->temporary);
  g_free(draft->path);
  g_free(draft);
}
