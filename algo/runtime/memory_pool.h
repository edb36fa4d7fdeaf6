/* Memory in nested pools. All that a rank holds hangs from one root, so that a failure can interrupt any function
 * without a leak, and a killed rank keeps nothing. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct Pool Pool;

/* Another place than malloc() for a pool's memory. */
typedef struct {
  /* Zeroed and aligned for a double, or NULL if it declines. `site` is the same for all that one line of code asks for.
   */
  void *(*take)(void *context, size_t bytes, const void *site);
  void (*give_back)(void *memory);
} PoolSource;

/* `out_of_memory` must not return: allocations never give NULL. */
Pool *pool_create(void (*out_of_memory)(void *context), void *context);
/* For it and its later children, before it has any memory. The source gets the pool's context, and may be NULL. */
void pool_use_source(Pool *pool, const PoolSource *source);
Pool *pool_child(Pool *parent);
/* Frees the pool's memory and its children. Accepts NULL. */
void pool_destroy(Pool *pool);
/* The same, but gives nothing back to the source, whose owner is about to free all of it at once. */
void pool_abandon(Pool *pool);

/* Zeroed memory. */
void *pool_allocate(Pool *pool, size_t count, size_t size);
#define POOL_NEW(pool, Type, count) ((Type *)pool_allocate((pool), (size_t)(count), sizeof(Type)))

/* The same, for an array that in a skeleton stands for one of `counted` elements. */
void *pool_allocate_for(Pool *pool, size_t count, int64_t counted, size_t size);
#define POOL_NEW_FOR(pool, Type, count, counted) \
  ((Type *)pool_allocate_for((pool), (size_t)(count), (counted), sizeof(Type)))

/* These two are not counted. Doubles that will always be zero: each array has an address of its own, but they overlap.
 */
double *pool_zeros(Pool *pool, size_t count);
/* Memory that the pool also gives to later callers. It is for one use at a time. If it has to grow, it takes a
 * reserve too. */
void *pool_shared(Pool *pool, size_t bytes, size_t reserve);

/* What the pool and its children were asked for, and what other libraries hold for them by this count. */
double pool_bytes(const Pool *pool);
void pool_count(Pool *pool, double bytes);

/* Calls release(object) when the pool is destroyed. */
void pool_defer(Pool *pool, void (*release)(void *object), void *object);
/* For allocations that another library failed to make. */
_Noreturn void pool_exhausted(const Pool *pool);
