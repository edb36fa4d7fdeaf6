#include "base/huge_pages.h"

#include "base/memory_limit.h"

#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE_BYTES = 2 << 20 };

/* It lies before the array. */
typedef struct {
  _Alignas(CACHE_LINE_BYTES) size_t bytes;
} Head;

static size_t mapped_bytes(size_t bytes)
{
  return (sizeof(Head) + bytes + HUGE_PAGE_BYTES - 1) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
}

static void *array_in(Head *head, size_t bytes)
{
  if (head == MAP_FAILED)
    memory_exhausted(NULL);
  if (bytes >= HUGE_PAGE_BYTES)
    madvise(head, mapped_bytes(bytes), MADV_HUGEPAGE);
  head->bytes = bytes;
  return head + 1;
}

void *huge_new(size_t bytes)
{
  return array_in(bytes < HUGE_PAGE_BYTES
                      ? g_aligned_alloc0(1, sizeof(Head) + bytes, CACHE_LINE_BYTES)
                      : mmap(NULL, mapped_bytes(bytes), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
                  bytes);
}

void *huge_grow(void *array, size_t bytes)
{
  if (!array)
    return huge_new(bytes);
  Head *head = (Head *)array - 1;
#ifndef __SANITIZE_THREAD__ /* which does not follow mremap() */
  if (head->bytes >= HUGE_PAGE_BYTES)
    return array_in(mremap(head, mapped_bytes(head->bytes), mapped_bytes(bytes), MREMAP_MAYMOVE), bytes);
#endif
  void *grown = memcpy(huge_new(bytes), array, head->bytes);
  huge_free(array);
  return grown;
}

void huge_discard(void *array)
{
  Head *head = array ? (Head *)array - 1 : NULL;
  if (head && head->bytes >= HUGE_PAGE_BYTES) /* the first page has the head */
    madvise((char *)head + HUGE_PAGE_BYTES, mapped_bytes(head->bytes) - HUGE_PAGE_BYTES, MADV_DONTNEED);
}

void huge_free(void *array)
{
  Head *head = array ? (Head *)array - 1 : NULL;
  if (head && head->bytes >= HUGE_PAGE_BYTES)
    munmap(head, mapped_bytes(head->bytes));
  else
    g_aligned_free(head);
}
