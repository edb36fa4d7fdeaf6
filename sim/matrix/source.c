#include "matrix/source.h"

#include "base/files.h"
#include "base/limits.h"
#include "base/text.h"

#include <archive.h>
#include <archive_entry.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFER = 1 << 20, BLOCK = 1 << 16 };

struct Source {
  char *name;
  struct archive *archive;
  int descriptor;
  int64_t size, unpacked, line;
  char *buffer;
  size_t begin, end;
  bool ended;
  int wide; /* in UTF-16, 1 + the position of a letter's low byte */
  char *damage;
};

static void close_archive(Source *source)
{
  if (source->archive)
    archive_read_free(g_steal_pointer(&source->archive));
}

void source_close(Source *source)
{
  close_archive(source);
  if (source->descriptor >= 0)
    close(source->descriptor);
  g_free(source->buffer);
  g_free(source->damage);
  g_free(source->name);
  g_free(source);
}

static void new_archive(Source *source)
{
  close_archive(source);
  source->archive = archive_read_new();
  archive_read_support_filter_gzip(source->archive);
  archive_read_support_filter_bzip2(source->archive);
  archive_read_support_filter_xz(source->archive);
  archive_read_support_filter_zstd(source->archive);
  archive_read_support_format_tar(source->archive);
  archive_read_support_format_raw(source->archive);
  archive_read_support_format_empty(source->archive);
}

static void note_damage(Source *source)
{
  const char *cause = archive_error_string(source->archive);
  source->ended = true;
  if (!source->damage)
    source->damage = g_strdup_printf("the file is damaged or cut short (%s)", cause ? cause : "it cannot be unpacked");
}

/* Numbers and keywords are ASCII, so UTF-16 needs no more than its low bytes. */
static size_t narrow(const Source *source, char *bytes, size_t size)
{
  for (size_t k = 0; k < size / 2; k++)
    bytes[k] = (char)(bytes[2 * k + (size_t)(2 - source->wide)] ? ' ' : bytes[2 * k + (size_t)source->wide - 1]);
  return size / 2;
}

static void refill(Source *source)
{
  memmove(source->buffer, source->buffer + source->begin, source->end - source->begin);
  source->end -= source->begin;
  source->begin = 0;
  char *fresh = source->buffer + source->end;
  const la_ssize_t got = archive_read_data(source->archive, fresh, BLOCK);
  if (got < 0)
    note_damage(source);
  source->ended = got <= 0;
  source->unpacked += MAX(got, 0);
  source->end += source->wide ? narrow(source, fresh, (size_t)MAX(got, 0)) : (size_t)MAX(got, 0);
  if (source->unpacked > MAX_UNPACKED_BYTES) {
    source->damage = g_strdup_printf("it unpacks to more than the limit of %d GiB", (int)(MAX_UNPACKED_BYTES >> 30));
    source->ended = true;
  }
}

size_t source_peek(Source *source, size_t size, const char **bytes)
{
  while (source->end - source->begin < size && !source->ended)
    refill(source);
  *bytes = source->buffer + source->begin;
  return MIN(size, source->end - source->begin);
}

const char *source_take(Source *source, size_t size)
{
  const char *bytes = NULL;
  if (source_peek(source, size, &bytes) < size)
    return NULL;
  source->begin += size;
  return bytes;
}

char *source_line(Source *source)
{
  size_t length = 0;
  for (;; refill(source)) {
    const char *text = source->buffer + source->begin;
    const size_t held = source->end - source->begin;
    while (length < held && text[length] != '\n' && text[length] != '\r' && text[length] != '\0')
      length++;
    if (length + 1 < held || source->ended)
      break;
    if (held + BLOCK >= BUFFER) {
      source->damage = g_strdup("a line is longer than a megabyte");
      source->ended = true;
    }
    if (source->ended)
      return NULL;
  }
  char *line = source->buffer + source->begin;
  const size_t held = source->end - source->begin;
  if (length < held && line[length] == '\0' && !source->damage)
    source->damage = g_strdup("this is no text, and no binary format that esrsim knows");
  if (held == 0 || source->damage)
    return NULL;
  source->begin += MIN(held, length + 1 + (length + 1 < held && line[length] == '\r' && line[length + 1] == '\n'));
  line[length] = '\0';
  source->line++;
  return line;
}

void source_error(const Source *source, GError **error, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *cause = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_autofree char *line = source->line > 0 ? g_strdup_printf(":%" G_GINT64_FORMAT, source->line) : g_strdup("");
  error_set(error, EXIT_BAD_INPUT, "%s%s: %s", source->name, line, source->damage ? source->damage : cause);
}

bool source_finish(Source *source, GError **error)
{
  for (; !source->ended; refill(source))
    source->begin = source->end;
  return !source->damage || BAD_SOURCE(source, error, "%s", source->damage);
}

int64_t source_size(const Source *source)
{
  return source->size;
}

/* How well a member's name suits. The collection keeps NAME/NAME.mtx beside NAME_b.mtx, NAME_coord.mtx and others. */
static int suitability(struct archive_entry *entry, bool vector)
{
  const char *path = archive_entry_pathname(entry) ? archive_entry_pathname(entry) : "";
  g_autofree char *folder_path = g_path_get_dirname(path);
  g_autofree char *folder = g_path_get_basename(folder_path);
  g_autofree char *stem = g_path_get_basename(path);
  char *dot = strrchr(stem, '.');
  const bool known = dot && g_regex_match_simple("^\\.(mtx|mm|rb|hb|[rp][su]a|petsc)$", dot, G_REGEX_CASELESS, 0);
  if (archive_entry_filetype(entry) != AE_IFREG || stem[0] == '.' || (dot && !strcmp(dot, ".txt")))
    return 0;
  if (dot)
    *dot = '\0';
  if (g_str_has_suffix(stem, "_b") != vector)
    return 1;
  if (known && (vector || g_str_equal(stem, folder)))
    return INT_MAX;
  return known ? 100000 - (int)MIN(strlen(stem), 10000) : 2;
}

/* Reads headers up to member `stop`, or up to a perfect one. Returns the best, or -1 if there is none. */
static int find_member(Source *source, bool vector, int stop, struct archive_entry **entry)
{
  int best = -1, best_score = 0;
  for (int index = 0; index <= stop && best_score < INT_MAX; index++) {
    const int status = archive_read_next_header(source->archive, entry);
    if (status == ARCHIVE_EOF || status < ARCHIVE_WARN) {
      *entry = NULL;
      if (status != ARCHIVE_EOF)
        note_damage(source);
      break;
    }
    const int score = archive_format(source->archive) == ARCHIVE_FORMAT_RAW ? INT_MAX : suitability(*entry, vector);
    if (score > best_score) {
      best = index;
      best_score = score;
    }
    if (archive_entry_size(*entry) > MAX_UNPACKED_BYTES - archive_filter_bytes(source->archive, 0)) {
      source->damage = g_strdup_printf("it unpacks to more than the limit of %d GiB", (int)(MAX_UNPACKED_BYTES >> 30));
      break;
    }
  }
  return best;
}

static bool open_archive(Source *source, const void *bytes, size_t size)
{
  new_archive(source);
  if (!bytes)
    lseek(source->descriptor, 0, SEEK_SET);
  if ((bytes ? archive_read_open_memory(source->archive, bytes, size)
             : archive_read_open_fd(source->archive, source->descriptor, BLOCK)) != ARCHIVE_OK)
    note_damage(source);
  return !source->damage;
}

static bool begin(Source *source, const void *bytes, bool vector, GError **error)
{
  struct archive_entry *entry = NULL;
  const size_t size = (size_t)source->size;
  const int member = open_archive(source, bytes, size) ? find_member(source, vector, INT_MAX - 1, &entry) : -1;
  if (member >= 0 && !entry && open_archive(source, bytes, size))
    find_member(source, vector, member, &entry);
  if (!entry || source->damage)
    return BAD_SOURCE(source, error, "the file is empty, or an archive without a matrix");

  if (archive_format(source->archive) != ARCHIVE_FORMAT_RAW) {
    g_autofree char *outer = source->name;
    source->name = g_strdup_printf("%s(%s)", outer, archive_entry_pathname(entry));
    source->size = archive_entry_size(entry);
  } else if (archive_filter_code(source->archive, 0) != ARCHIVE_FILTER_NONE) {
    source->size = -1;
  }
  source->buffer = g_malloc(BUFFER + 1);
  refill(source);
  const char *wide = text_utf16_kind(source->buffer, source->end);
  if (wide) {
    source->wide = g_str_equal(wide, "UTF-16LE") ? 1 : 2;
    const bool marked = (guchar)source->buffer[0] >= 0xFE;
    source->end = narrow(source, source->buffer, source->end);
    source->begin = marked;
  } else if (source->end >= 3 && memcmp(source->buffer, "\xEF\xBB\xBF", 3) == 0) {
    source->begin = 3;
  }
  return true;
}

Source *source_open(const char *path, bool vector, GError **error)
{
  g_autoptr(Source) source = g_new0(Source, 1);
  source->name = g_strdup(path);
  source->descriptor = file_open(path, error);
  if (source->descriptor < 0)
    return NULL;
  struct stat status;
  source->size = fstat(source->descriptor, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : -1;
  return begin(source, NULL, vector, error) ? g_steal_pointer(&source) : NULL;
}

Source *source_from_memory(const void *bytes, size_t size, GError **error)
{
  g_autoptr(Source) source = g_new0(Source, 1);
  *source = (Source){.name = g_strdup("memory"), .descriptor = -1, .size = (int64_t)size};
  return begin(source, size > 0 ? bytes : "", false, error) ? g_steal_pointer(&source) : NULL;
}
