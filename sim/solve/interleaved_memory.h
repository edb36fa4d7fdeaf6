/* Memory for many small ranks that run one after another.
 *
 * A rank with a few rows follows dozens of pointers in a step, and in memory of its own each is a cache miss that waits
 * for the one before. Here the same array of consecutive ranks lies side by side. The processor then sees streams that
 * it can fetch ahead, and what a step does not use is not fetched with them. */
#pragma once

#include <stddef.h>

typedef struct InterleavedMemory InterleavedMemory;

/* About the address space that one takes besides what it gives out. */
enum { INTERLEAVED_SLACK_BYTES = 32 << 20 };

InterleavedMemory *interleaved_create(void);
/* Also frees what has not been given back. */
void interleaved_free(InterleavedMemory *memory);

/* As PoolSource's. The n-th request of one owner from a site comes after the n-th of the owner before. Any thread may
 * call these. */
void *interleaved_take(InterleavedMemory *memory, int owner, size_t bytes, const void *site);
void interleaved_give_back(void *taken);
