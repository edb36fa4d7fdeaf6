#include "matrix_formats/input_stream.h"

#include "base/files.h"
#include "base/limits.h"
#include "base/progress_bar.h"
#include "base/text.h"
#include "matrix_formats/decompress.h"

#include <archive.h>
#include <archive_entry.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFER = 1 << 20, BLOCK = 1 << 16 };

struct Source {
  char *path;
  const char *member; /* NULL outside one */
  GPtrArray *members;
  int descriptor;
  const void *bytes; /* in the place of a descriptor */
  int64_t file_size, size, unpacked, line;
  Unpacker *unpacker;
  struct archive *archive;           /* tar, zip, or the bytes as they are */
  struct archive_entry *first_entry; /* until it is entered */
  bool is_archive, past_members;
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
  g_clear_pointer(&source->unpacker, unpacker_free);
}

void source_close(Source *source)
{
  close_archive(source);
  if (source->descriptor >= 0)
    close(source->descriptor);
  g_ptr_array_unref(source->members);
  g_free(source->buffer);
  g_free(source->damage);
  g_free(source->path);
  g_free(source);
}

static void note_damage(Source *source)
{
  const char *cause = archive_error_string(source->archive);
  source->ended = source->past_members = true;
  if (!source->damage && unpacker_damage(source->unpacker))
    source->damage = g_strdup(unpacker_damage(source->unpacker));
  else if (!source->damage)
    source->damage = g_strdup_printf("the file is damaged or cut short (%s)", cause ? cause : "it cannot be unpacked");
}

static void note_excess(Source *source, int64_t claimed)
{
  if (claimed > MAX_UNPACKED_BYTES - source->unpacked && !source->damage) {
    source->damage = g_strdup_printf("it unpacks to more than the limit of %d GiB", (int)(MAX_UNPACKED_BYTES >> 30));
    source->ended = source->past_members = true;
  }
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
  note_excess(source, 0);
  if (source->descriptor >= 0 && source->file_size > 0)
    progress_update((double)lseek(source->descriptor, 0, SEEK_CUR) / (double)source->file_size, NULL);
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

int64_t source_line_number(const Source *source)
{
  return source->line;
}

void source_error(const Source *source, GError **error, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *cause = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_autofree char *line = source->line > 0 ? g_strdup_printf(":%" G_GINT64_FORMAT, source->line) : g_strdup("");
  g_autofree char *member = source->member ? g_strdup_printf("(%s)", source->member) : g_strdup("");
  error_set(error, EXIT_BAD_INPUT, "%s%s%s: %s", source->path, member, line, source->damage ? source->damage : cause);
}

/* Zip has a checksum for each member, which only reading it verifies. */
static void pass_rest(Source *source)
{
  for (; !source->ended; refill(source))
    source->begin = source->end;
}

bool source_finish(Source *source, GError **error)
{
  pass_rest(source);
  while (source_next_member(source))
    pass_rest(source);
  int64_t size = 1;
  while (size > 0 && !source->damage)
    size = unpacker_next(source->unpacker, &(const void *){NULL});
  if (size < 0)
    note_damage(source);
  source->line = 0;
  return !source->damage || BAD_SOURCE(source, error, "%s", source->damage);
}

int64_t source_size(const Source *source)
{
  return source->size;
}

bool source_is_archive(const Source *source)
{
  return source->is_archive;
}

const GPtrArray *source_members(const Source *source)
{
  return source->members;
}

const char *source_plain_path(const Source *source)
{
  return !source->bytes && !source->is_archive && source->size >= 0 ? source->path : NULL;
}

/* Stands at the first byte of a file, past any byte-order mark. */
static void begin_reading(Source *source)
{
  source->begin = source->end = 0;
  source->line = source->wide = 0;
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
}

static struct archive_entry *next_entry(Source *source)
{
  struct archive_entry *entry = NULL;
  const int status = source->past_members ? ARCHIVE_EOF : archive_read_next_header(source->archive, &entry);
  if (status == ARCHIVE_OK || status == ARCHIVE_WARN)
    note_excess(source, archive_entry_size(entry));
  else if (status != ARCHIVE_EOF) /* ARCHIVE_RETRY is a header whose checksum fails */
    note_damage(source);
  source->past_members |= status == ARCHIVE_EOF;
  return source->past_members ? NULL : entry;
}

static bool enter_member(Source *source, struct archive_entry *entry)
{
  const char *path = archive_entry_pathname(entry);
  g_autofree char *name = g_path_get_basename(path ? path : "");
  if (archive_entry_filetype(entry) != AE_IFREG || name[0] == '.')
    return false;
  g_ptr_array_add(source->members, g_strdup(path + (g_str_has_prefix(path, "./") ? 2 : 0)));
  source->member = source->members->pdata[source->members->len - 1];
  source->size = archive_entry_size_is_set(entry) ? archive_entry_size(entry) : -1;
  begin_reading(source);
  return true;
}

const char *source_next_member(Source *source)
{
  if (!source->is_archive)
    return NULL;
  if (source->first_entry && enter_member(source, g_steal_pointer(&source->first_entry)))
    return source->member;
  pass_rest(source);
  source->line = 0;
  for (struct archive_entry *entry = NULL; (entry = next_entry(source)) != NULL;)
    if (enter_member(source, entry))
      return source->member;
  if (!source->damage)
    source->member = NULL;
  return NULL;
}

static la_ssize_t supply(struct archive *archive, void *unpacker, const void **block)
{
  (void)archive;
  return (la_ssize_t)unpacker_next(unpacker, block);
}

static void open_archive(Source *source)
{
  close_archive(source);
  g_ptr_array_set_size(source->members, 0);
  source->member = NULL;
  source->unpacked = 0;
  source->ended = true;
  source->past_members = false;
  source->unpacker = unpacker_new(source->descriptor, source->bytes, (size_t)source->file_size);
  source->archive = archive_read_new();
  archive_read_support_format_tar(source->archive);
  archive_read_support_format_zip_streamable(source->archive);
  archive_read_support_format_raw(source->archive);
  archive_read_support_format_empty(source->archive);
  if (archive_read_open(source->archive, source->unpacker, NULL, supply, NULL) != ARCHIVE_OK)
    note_damage(source);
  source->first_entry = next_entry(source);
  source->is_archive = source->first_entry && archive_format(source->archive) != ARCHIVE_FORMAT_RAW;
}

bool source_return_to(Source *source, const char *member)
{
  g_autofree char *wanted = g_strdup(member);
  if (!source->bytes && lseek(source->descriptor, 0, SEEK_SET) != 0)
    return false;
  open_archive(source);
  const char *name = source_next_member(source);
  while (name && !g_str_equal(name, wanted))
    name = source_next_member(source);
  return name != NULL;
}

static Source *begin(Source made, GError **error)
{
  g_autoptr(Source) source = g_memdup2(&made, sizeof made);
  source->members = g_ptr_array_new_with_free_func(g_free);
  source->buffer = g_malloc(BUFFER + 1);
  open_archive(source);
  if (!source->first_entry) {
    source_error(source, error, "the file is empty");
    return NULL;
  }
  source->size = unpacker_is_plain(source->unpacker) ? source->file_size : -1;
  if (!source->is_archive)
    begin_reading(source);
  return g_steal_pointer(&source);
}

Source *source_open(const char *path, GError **error)
{
  const int descriptor = file_open(path, error);
  if (descriptor < 0)
    return NULL;
  struct stat status;
  const bool regular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
  return begin((Source){.path = g_strdup(path), .descriptor = descriptor, .file_size = regular ? status.st_size : -1},
               error);
}

Source *source_from_memory(const void *bytes, size_t size, GError **error)
{
  return begin(
      (Source){
          .path = g_strdup("memory"), .descriptor = -1, .bytes = size > 0 ? bytes : "", .file_size = (int64_t)size},
      error);
}
