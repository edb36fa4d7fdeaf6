/* MATLAB's files of versions 5 to 7.3. The libraries that read them trust a file's sizes, and matio skips its
 * checksums. So the checksums are verified here first, and the library runs in a process of its own, whose memory and
 * time the file's real size limits. */
#include "matrix_formats/matlab_variables.h"

#include "base/limits.h"
#include "base/memory_limit.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

enum { HEADER_BYTES = 128, TAG_BYTES = 8, COMPRESSED = 15, CHUNK = 1 << 16 };
/* A byte of the file may become a double, and HDF5 may shrink data as far as deflate can. */
static const double bytes_for_each = 24, deflate_ratio = 1000, least_bytes = 512e6;
static const double bytes_a_second = 5e6, least_seconds = 10;

typedef struct {
  Source *source;
  FILE *copy; /* for the library, unless the source is a plain file */
  double unpacked;
  bool hdf5;
} Pass;

/* What the library's process sends first. After it come `entries` Triplets, unless there is a complaint. */
typedef struct {
  int64_t rows, columns, entries;
  bool has_rhs;
  char complaint[1024];
} MatlabHeader;

static bool recognise(const char *head, size_t size)
{
  return size >= HEADER_BYTES && g_str_has_prefix(head, "MATLAB") &&
         (!memcmp(head + 126, "IM", 2) || !memcmp(head + 126, "MI", 2));
}

static size_t take(const Pass *pass, size_t most, const char **bytes)
{
  const size_t size = source_peek(pass->source, MIN(most, CHUNK), bytes);
  source_take(pass->source, size);
  if (pass->copy)
    fwrite(*bytes, 1, size, pass->copy);
  return size;
}

/* Returns the cause of any damage. */
static const char *pass_element(Pass *pass, size_t left, z_stream *zlib)
{
  int status = zlib ? Z_OK : Z_STREAM_END;
  const char *bytes = NULL;
  for (size_t size = 0; left > 0; left -= size) {
    if ((size = take(pass, left, &bytes)) == 0)
      return "a variable ends early";
    if (!zlib) {
      pass->unpacked += (double)size;
      continue;
    }
    zlib->next_in = (const Bytef *)bytes;
    for (zlib->avail_in = (uInt)size;
         status == Z_OK && zlib->avail_in > 0 && pass->unpacked <= (double)MAX_UNPACKED_BYTES;) {
      Bytef out[CHUNK / 4];
      zlib->next_out = out;
      zlib->avail_out = sizeof out;
      status = inflate(zlib, Z_NO_FLUSH);
      pass->unpacked += (double)(sizeof out - zlib->avail_out);
    }
  }
  if (status == Z_STREAM_END)
    return NULL;
  return zlib->msg ? zlib->msg : "a compressed variable ends early, or is too large";
}

static uint32_t word_at(const char *bytes, bool big_endian)
{
  uint32_t word = 0;
  memcpy(&word, bytes, sizeof word);
  return big_endian ? GUINT32_FROM_BE(word) : GUINT32_FROM_LE(word);
}

static bool pass_file(Pass *pass, GError **error)
{
  const char *bytes = NULL, *damage = NULL;
  take(pass, HEADER_BYTES, &bytes);
  const bool big_endian = bytes[126] == 'M', hdf5 = pass->hdf5 = bytes[big_endian ? 124 : 125] == 2;
  for (size_t size = 0; !damage && (size = take(pass, hdf5 ? CHUNK : TAG_BYTES, &bytes)) > 0;) {
    z_stream zlib = {0};
    if (hdf5) {
      pass->unpacked += deflate_ratio / bytes_for_each * (double)size;
    } else if (size < TAG_BYTES) {
      damage = "a variable ends early";
    } else if (word_at(bytes, big_endian) != COMPRESSED) {
      damage = pass_element(pass, word_at(bytes + 4, big_endian), NULL);
    } else if (inflateInit(&zlib) == Z_OK) {
      damage = pass_element(pass, word_at(bytes + 4, big_endian), &zlib);
      inflateEnd(&zlib);
    } else {
      memory_exhausted(NULL);
    }
  }
  if (pass->copy && fflush(pass->copy) != 0)
    return FAILED(error, "cannot unpack a MATLAB file into %s: %s", g_get_tmp_dir(), g_strerror(errno));
  return !damage || BAD_SOURCE(pass->source, error, "the file is damaged or cut short (%s)", damage);
}

static void lower_limit(unsigned resource, double value)
{
  struct rlimit limit;
  if (getrlimit(resource, &limit) == 0 && value < (double)limit.rlim_cur)
    setrlimit(resource, &(struct rlimit){(rlim_t)value, (rlim_t)value});
}

static const void *load_chosen(const MatlabLibrary *library, Reading *reading, const char *path, MatlabHeader *header,
                               GError **error)
{
  Variables variables = {0};
  void *file = library->open(path, &variables);
  const Variable *chosen = choose_variable(reading, variables, error);
  if (!chosen || !reading_declare(reading, chosen->rows, chosen->columns,
                                  chosen->sparse ? chosen->rows : chosen->rows * chosen->columns, 0, error))
    return NULL;
  const LoadedVariable loaded = library->load(file, chosen);
  *header = (MatlabHeader){chosen->rows, chosen->columns, loaded.entries, reading->remarks->has_rhs, ""};
  if (loaded.entries < 0)
    source_error(reading->source, error, "the variable %.60s is damaged, or does not fit in memory", chosen->name);
  else if (loaded.complex_values)
    (void)BAD_COMPLEX(reading, error);
  return *error ? NULL : loaded.data;
}

static void write_variable(const MatlabLibrary *library, Reading *reading, const char *path, FILE *out)
{
  MatlabHeader header = {0};
  GError *error = NULL;
  const void *data = load_chosen(library, reading, path, &header, &error);
  if (!data)
    g_strlcpy(header.complaint, error->message, sizeof header.complaint);
  fwrite(&header, sizeof header, 1, out);
  if (data)
    library->write_entries(data, out);
}

static _Noreturn void run_library(Reading *reading, const char *path, const Pass *pass, int pipe_end)
{
  const double unpacked = pass->unpacked;
  static const int fatal[] = {SIGABRT, SIGSEGV, SIGFPE, SIGBUS};
  for (size_t k = 0; k < G_N_ELEMENTS(fatal); k++)
    signal(fatal[k], SIG_DFL);
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  lower_limit(RLIMIT_CORE, 0);
  lower_limit(RLIMIT_AS, memory_in_use() + least_bytes + bytes_for_each * unpacked);
  lower_limit(RLIMIT_CPU, least_seconds + unpacked / bytes_a_second);
  FILE *out = fdopen(pipe_end, "w");
  write_variable(pass->hdf5 ? &matlab_hdf5 : &matlab_matio, reading, path, out);
  _exit(fflush(out));
}

static bool receive(Reading *reading, FILE *in, GError **error)
{
  MatlabHeader header;
  bool whole = fread(&header, sizeof header, 1, in) == 1;
  if (whole && *header.complaint)
    return BAD_INPUT(error, "%.*s", (int)sizeof header.complaint, header.complaint);
  if (whole && !reading_declare(reading, header.rows, header.columns, header.entries, 0, error))
    return false;
  reading->remarks->has_rhs = whole && header.has_rhs;
  Triplet entry;
  for (int64_t k = 0; whole && k < header.entries && (whole = fread(&entry, sizeof entry, 1, in) == 1); k++)
    if (!reading_add(reading, (int64_t)entry.row + 1, (int64_t)entry.column + 1, entry.value, error))
      return false;
  return whole || BAD_SOURCE(reading->source, error, "the file is damaged, and cannot be read");
}

static bool read_apart(Reading *reading, const char *path, const Pass *pass, GError **error)
{
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0)
    return FAILED(error, "cannot start a reader for %s: %s", path, g_strerror(errno));
  const pid_t child = fork();
  if (child == 0) {
    close(ends[0]);
    run_library(reading, path, pass, ends[1]);
  }
  close(ends[1]);
  FILE *in = fdopen(ends[0], "r");
  const bool read = child > 0 ? receive(reading, in, error)
                              : FAILED(error, "cannot start a reader for %s: %s", path, g_strerror(errno));
  fclose(in);
  if (child > 0 && kill(child, SIGKILL) == 0)
    waitpid(child, NULL, 0);
  return read;
}

static bool read_file(Reading *reading, GError **error)
{
  const char *path = source_plain_path(reading->source);
  g_autofree char *temporary = NULL;
  Pass pass = {reading->source, NULL, 0, false};
  if (!path) {
    const int descriptor = g_file_open_tmp("esrsim-XXXXXX.mat", &temporary, error);
    if (descriptor < 0)
      return false;
    pass.copy = fdopen(descriptor, "w");
  }
  const bool read = pass_file(&pass, error) && read_apart(reading, path ? path : temporary, &pass, error);
  if (temporary) {
    fclose(pass.copy);
    unlink(temporary);
  }
  return read;
}

const Format format_matlab = {recognise, read_file, true};
