/* Arrays that are read in no order. They start at a cache line, and large ones lie on huge pages where the kernel has
 * them, since each look into a small page would miss the processor's table of pages too. */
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
