#include "base/huge_pages.h"

#include "base/memory_limit.h"

#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE_BYTES = 2 << 20 };

static size_t whole_pages(size_t bytes)
{
  return (bytes + HUGE_PAGE_BYTES - 1) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
}

static void *advised(void *mapping, size_t bytes)
{
  if (mapping == MAP_FAILED)
    memory_exhausted(NULL);
  madvise(mapping, bytes, MADV_HUGEPAGE);
  return mapping;
}

void *huge_new(size_t bytes)
{
  if (bytes < HUGE_PAGE_BYTES)
    return g_aligned_alloc0(1, MAX(bytes, 1), CACHE_LINE_BYTES);
  const size_t length = whole_pages(bytes);
  return advised(mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), length);
}

/* The thread sanitizer does not follow mremap(). */
void *huge_grow(void *array, size_t before, size_t bytes)
{
#ifndef __SANITIZE_THREAD__
  if (before >= HUGE_PAGE_BYTES)
    return advised(mremap(array, whole_pages(before), whole_pages(bytes), MREMAP_MAYMOVE), whole_pages(bytes));
#endif
  void *grown = huge_new(bytes);
  if (before > 0)
    memcpy(grown, array, before);
  huge_free(array, before);
  return grown;
}

void huge_free(void *array, size_t bytes)
{
  if (bytes < HUGE_PAGE_BYTES)
    g_aligned_free(array);
  else
    munmap(array, whole_pages(bytes));
}
