/* libarchive undoes bzip2, xz and zstd. It skips the checksum of gzip, so zlib does that. */
#include "matrix_formats/decompress.h"

#include "base/limits.h"
#include "base/memory_limit.h"

#include <archive.h>
#include <errno.h>
#include <zlib.h>

enum { BLOCK = 1 << 16, GZIP_ONLY = 16 + MAX_WBITS };

struct Unpacker {
  struct archive *archive;
  z_stream zlib;
  enum { BEGINNING, AS_IT_IS, INFLATING, BETWEEN_MEMBERS, ENDED } state;
  bool plain;
  int64_t total;
  char *damage;
  unsigned char in[BLOCK], out[BLOCK];
};

static int64_t damaged(Unpacker *unpacker, const char *cause)
{
  if (archive_errno(unpacker->archive) == ENOMEM)
    memory_exhausted(NULL);
  if (!unpacker->damage)
    unpacker->damage =
        g_strdup_printf("the file is damaged or cut short (%s)", cause ? cause : "it cannot be unpacked");
  return -1;
}

Unpacker *unpacker_new(int descriptor, const void *bytes, size_t size)
{
  Unpacker *unpacker = g_new0(Unpacker, 1);
  struct archive *archive = unpacker->archive = archive_read_new();
  if (!archive || inflateInit2(&unpacker->zlib, GZIP_ONLY) != Z_OK)
    memory_exhausted(NULL);
  archive_read_support_filter_bzip2(archive);
  archive_read_support_filter_xz(archive);
  archive_read_support_filter_zstd(archive);
  archive_read_support_format_raw(archive);
  archive_read_support_format_empty(archive);
  int status =
      bytes ? archive_read_open_memory(archive, bytes, size) : archive_read_open_fd(archive, descriptor, BLOCK);
  if (status == ARCHIVE_OK)
    status = archive_read_next_header(archive, &(struct archive_entry *){NULL});
  if (status == ARCHIVE_EOF)
    unpacker->state = ENDED;
  else if (status != ARCHIVE_OK)
    damaged(unpacker, archive_error_string(archive));
  else
    unpacker->plain = archive_filter_code(archive, 0) == ARCHIVE_FILTER_NONE;
  return unpacker;
}

void unpacker_free(Unpacker *unpacker)
{
  archive_read_free(unpacker->archive);
  inflateEnd(&unpacker->zlib);
  g_free(unpacker->damage);
  g_free(unpacker);
}

/* Gives zlib's input more bytes if it has none. Returns how many it has, or -1. */
static int64_t refill(Unpacker *unpacker)
{
  z_stream *zlib = &unpacker->zlib;
  if (zlib->avail_in == 0) {
    const la_ssize_t got = archive_read_data(unpacker->archive, unpacker->in, BLOCK);
    if (got < 0)
      return damaged(unpacker, archive_error_string(unpacker->archive));
    zlib->next_in = unpacker->in;
    zlib->avail_in = (uInt)got;
  }
  return zlib->avail_in;
}

/* A gzip file may be several in a row, and may be padded with zeros. */
static int64_t inflate_block(Unpacker *unpacker)
{
  z_stream *zlib = &unpacker->zlib;
  zlib->next_out = unpacker->out;
  zlib->avail_out = BLOCK;
  while (zlib->avail_out > 0) {
    const int64_t held = refill(unpacker);
    if (held < 0)
      return -1;
    if (unpacker->state == BETWEEN_MEMBERS && (held == 0 || zlib->next_in[0] == 0)) {
      unpacker->state = ENDED;
      break;
    }
    const int status = inflate(zlib, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR)
      memory_exhausted(NULL);
    if (status != Z_OK && status != Z_STREAM_END)
      return damaged(unpacker, zlib->msg ? zlib->msg : "the compressed data ends early");
    unpacker->state = status == Z_STREAM_END ? BETWEEN_MEMBERS : INFLATING;
    if (status == Z_STREAM_END)
      inflateReset(zlib);
  }
  return BLOCK - zlib->avail_out;
}

int64_t unpacker_next(Unpacker *unpacker, const void **block)
{
  if (unpacker->damage || unpacker->state == ENDED)
    return unpacker->damage ? -1 : 0;
  int64_t size = refill(unpacker);
  if (unpacker->state == BEGINNING)
    unpacker->state = size >= 2 && unpacker->in[0] == 0x1F && unpacker->in[1] == 0x8B ? INFLATING : AS_IT_IS;
  if (unpacker->state == AS_IT_IS) {
    *block = unpacker->in;
    unpacker->zlib.avail_in = 0;
    unpacker->state = size == 0 ? ENDED : AS_IT_IS;
  } else if (size >= 0) {
    *block = unpacker->out;
    unpacker->plain = false;
    size = inflate_block(unpacker);
  }
  unpacker->total += size;
  if (unpacker->total <= MAX_UNPACKED_BYTES)
    return size;
  unpacker->damage = g_strdup_printf("it unpacks to more than the limit of %d GiB", (int)(MAX_UNPACKED_BYTES >> 30));
  return -1;
}

const char *unpacker_damage(const Unpacker *unpacker)
{
  return unpacker->damage;
}

bool unpacker_is_plain(const Unpacker *unpacker)
{
  return unpacker->plain;
}
