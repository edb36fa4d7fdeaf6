#include "runtime/pool.h"

#include <stdlib.h>

typedef struct Owned {
  struct Owned *next;
  void (*release)(void *object);
  void *object;
} Owned;

struct Pool {
  Pool **place; /* the pointer to this pool in its parent's list */
  Pool *sibling, *children;
  Owned *owned;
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

Pool *pool_child(Pool *parent)
{
  Pool *pool = pool_create(parent->out_of_memory, parent->context);
  pool->sibling = parent->children;
  if (pool->sibling)
    pool->sibling->place = &pool->sibling;
  pool->place = &parent->children;
  parent->children = pool;
  return pool;
}

void pool_destroy(Pool *pool)
{
  if (!pool)
    return;
  for (Pool *child = pool->children, *next = NULL; child; child = next) {
    next = child->sibling;
    pool_destroy(child);
  }
  for (Owned *owned = pool->owned, *next = NULL; owned; owned = next) {
    next = owned->next;
    owned->release(owned->object);
    free(owned);
  }
  if (pool->place)
    *pool->place = pool->sibling;
  if (pool->sibling)
    pool->sibling->place = pool->place;
  free(pool);
}

void pool_defer(Pool *pool, void (*release)(void *object), void *object)
{
  Owned *owned = malloc(sizeof *owned);
  if (!owned)
    pool_exhausted(pool);
  *owned = (Owned){pool->owned, release, object};
  pool->owned = owned;
}

void *pool_allocate(Pool *pool, size_t count, size_t size)
{
  void *memory = calloc(count > 0 ? count : 1, size);
  if (!memory)
    pool_exhausted(pool);
  pool_defer(pool, free, memory);
  return memory;
}
