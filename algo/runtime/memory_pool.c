#include "runtime/memory_pool.h"

#include <stdalign.h>
#include <stdbool.h>
#include <stdlib.h>

/* Small allocations lie side by side in chunks, so that a rank with few rows fills few cache lines and pages. A
 * sanitizer needs them apart. */
#ifdef __SANITIZE_ADDRESS__
enum { SMALL_BYTES = 0 };
#else
enum { SMALL_BYTES = 1024 };
#endif
/* Many pools hold only a few bytes, so their chunks start small. */
enum { FIRST_CHUNK_BYTES = 250, CHUNK_BYTES = 2000 };
/* The arrays of zeros in one allocation. */
enum { OVERLAPPING = 32 };

typedef struct Owned {
  struct Owned *next;
  void (*release)(void *object);
  void *object;
} Owned;

/* The head of what a source has given. */
typedef struct Taken {
  struct Taken *next;
} Taken;

struct Pool {
  Pool **place; /* the pointer to this pool in its parent's list */
  Pool *sibling, *children;
  Owned *owned;
  const PoolSource *source;
  Taken *taken;
  char *room; /* what is left of its last chunk */
  size_t room_bytes, chunk_bytes;
  double *zeros, *zeros_end;
  void *shared;
  size_t shared_bytes;
  double bytes;
  void (*out_of_memory)(void *context);
  void *context;
};

void pool_exhausted(const Pool *pool)
{
  pool->out_of_memory(pool->context);
  abort();
}

Pool *pool_create(void (*out_of_memory)(void *context), void *context)
{
  const Pool empty = {.out_of_memory = out_of_memory, .context = context};
  Pool *pool = malloc(sizeof *pool);
  if (!pool)
    pool_exhausted(&empty);
  *pool = empty;
  return pool;
}

void pool_use_source(Pool *pool, const PoolSource *source)
{
  pool->source = SMALL_BYTES > 0 ? source : NULL;
}

Pool *pool_child(Pool *parent)
{
  Pool *pool = pool_create(parent->out_of_memory, parent->context);
  pool->source = parent->source;
  pool->sibling = parent->children;
  if (pool->sibling)
    pool->sibling->place = &pool->sibling;
  pool->place = &parent->children;
  parent->children = pool;
  return pool;
}

static void destroy(Pool *pool, bool gives_back)
{
  for (Pool *child = pool->children, *next = NULL; child; child = next) {
    next = child->sibling;
    destroy(child, gives_back);
  }
  for (Owned *owned = pool->owned, *next = NULL; owned; owned = next) {
    next = owned->next;
    owned->release(owned->object);
    free(owned);
  }
  for (Taken *taken = pool->taken, *next = NULL; gives_back && taken; taken = next) {
    next = taken->next;
    pool->source->give_back(taken);
  }
  if (pool->place)
    *pool->place = pool->sibling;
  if (pool->sibling)
    pool->sibling->place = pool->place;
  free(pool);
}

void pool_destroy(Pool *pool)
{
  if (pool)
    destroy(pool, true);
}

void pool_abandon(Pool *pool)
{
  destroy(pool, false);
}

void pool_defer(Pool *pool, void (*release)(void *object), void *object)
{
  Owned *owned = malloc(sizeof *owned);
  if (!owned)
    pool_exhausted(pool);
  *owned = (Owned){pool->owned, release, object};
  pool->owned = owned;
}

static void *allocate_apart(Pool *pool, size_t count, size_t size)
{
  void *memory = calloc(count > 0 ? count : 1, size);
  if (!memory)
    pool_exhausted(pool);
  pool_defer(pool, free, memory);
  return memory;
}

static void *allocate(Pool *pool, size_t count, size_t size, const void *site)
{
  Taken *taken = pool->source && count <= UINT16_MAX && size <= UINT16_MAX
                     ? pool->source->take(pool->context, sizeof *taken + count * size, site)
                     : NULL;
  if (taken) {
    taken->next = pool->taken;
    pool->taken = taken;
    return taken + 1;
  }
  if (count > SMALL_BYTES || size > SMALL_BYTES || count * size > SMALL_BYTES)
    return allocate_apart(pool, count, size);
  const size_t unit = alignof(max_align_t), bytes = (count * size + unit - 1) / unit * unit;
  if (!pool->room || bytes > pool->room_bytes) {
    const size_t grown = pool->room ? 2 * pool->chunk_bytes : FIRST_CHUNK_BYTES;
    pool->chunk_bytes = grown > CHUNK_BYTES ? CHUNK_BYTES : (grown > bytes ? grown : bytes);
    pool->room = allocate_apart(pool, pool->chunk_bytes, 1);
    pool->room_bytes = pool->chunk_bytes;
  }
  pool->room += bytes;
  pool->room_bytes -= bytes;
  return pool->room - bytes;
}

void *pool_allocate(Pool *pool, size_t count, size_t size)
{
  pool_count(pool, (double)count * (double)size);
  return allocate(pool, count, size, __builtin_return_address(0));
}

void *pool_allocate_for(Pool *pool, size_t count, int64_t counted, size_t size)
{
  pool_count(pool, (double)counted * (double)size);
  return allocate(pool, count, size, __builtin_return_address(0));
}

double *pool_zeros(Pool *pool, size_t count)
{
  if (!pool->zeros || (size_t)(pool->zeros_end - pool->zeros) <= count) {
    pool->zeros = allocate(pool, count + OVERLAPPING, sizeof(double), __builtin_return_address(0));
    pool->zeros_end = pool->zeros + count + OVERLAPPING;
  }
  return pool->zeros++;
}

void *pool_shared(Pool *pool, size_t bytes, size_t reserve)
{
  if (!pool->shared || bytes > pool->shared_bytes) {
    pool->shared = allocate(pool, bytes + reserve, 1, __builtin_return_address(0));
    pool->shared_bytes = bytes + reserve;
  }
  return pool->shared;
}

void pool_count(Pool *pool, double bytes)
{
  pool->bytes += bytes;
}

double pool_bytes(const Pool *pool)
{
  double bytes = pool->bytes;
  for (const Pool *child = pool->children; child; child = child->sibling)
    bytes += pool_bytes(child);
  return bytes;
}
