/* Arrays that start at a cache line, and lie on huge pages if they are large and the kernel has such pages. That spares
 * TLB misses to a table that is read in no order, and page faults to a buffer that is filled once. */
#pragma once

#include <stddef.h>

enum { CACHE_LINE_BYTES = 64 };

/* The bytes are zero. */
void *huge_new(size_t bytes);
/* The further bytes are zero. Here and below, `array` may be NULL. */
void *huge_grow(void *array, size_t bytes);
/* Lets the kernel have its pages until they are used again. Its bytes are then any. */
void huge_discard(void *array);
void huge_free(void *array);
