/* A file's bytes with its compression undone. Once they are read to the end, every checksum has been verified. */
#pragma once

#include "base/error.h"

typedef struct Unpacker Unpacker;

/* From `bytes` if that is not NULL, and otherwise from where the descriptor stands. Both stay the caller's. */
Unpacker *unpacker_new(int descriptor, const void *bytes, size_t size);
void unpacker_free(Unpacker *unpacker);

/* The next block, which lasts until the next call. Returns its size: 0 at the end, and -1 for damage. */
int64_t unpacker_next(Unpacker *unpacker, const void **block);
/* The cause of the damage, or NULL. */
const char *unpacker_damage(const Unpacker *unpacker);
/* Known after the first block. */
bool unpacker_is_plain(const Unpacker *unpacker);
