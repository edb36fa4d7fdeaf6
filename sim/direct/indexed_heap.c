#include "direct/indexed_heap.h"

#include "base/huge_pages.h"

/* The children of one entry fill a cache line, for which the root comes after some unused entries. */
enum { ARITY = 4, UNUSED = ARITY - 1 };

void heap_clear(IndexedHeap *heap)
{
  huge_free(heap->entries ? heap->entries - UNUSED : NULL);
  huge_free(heap->place);
}

static void put(const IndexedHeap *heap, int32_t place, double key, int32_t item)
{
  heap->entries[place].key = key;
  heap->entries[place].item = item;
  heap->place[item] = place + 1;
}

static void sift_up(const IndexedHeap *heap, int32_t place, double key, int32_t item)
{
  const HeapEntry *entries = heap->entries;
  for (int32_t parent = 0; place > 0 && entries[parent = (place - 1) / ARITY].key > key; place = parent)
    put(heap, place, entries[parent].key, entries[parent].item);
  put(heap, place, key, item);
}

/* The first of the least, without a branch. The three keys after the last entry are infinite. */
static int32_t least_of_four(const HeapEntry *entries)
{
  const int32_t left = entries[1].key < entries[0].key, right = 2 + (entries[3].key < entries[2].key);
  const bool is_right = MIN(entries[3].key, entries[2].key) < MIN(entries[1].key, entries[0].key);
  return left + (-(int32_t)is_right & (right - left));
}

static void sift_down(const IndexedHeap *heap, int32_t place, double key, int32_t item)
{
  const HeapEntry *entries = heap->entries;
  const int32_t count = heap->count;
  for (int32_t first = ARITY * place + 1; first < count; first = ARITY * place + 1) {
    const int32_t least = first + least_of_four(entries + first);
    if (entries[least].key >= key)
      break;
    put(heap, place, entries[least].key, entries[least].item);
    place = least;
  }
  put(heap, place, key, item);
}

static void make_room(IndexedHeap *heap, int32_t item)
{
  if (item < heap->capacity)
    return;
  heap->capacity = 2 * (item + 1);
  HeapEntry *entries = huge_grow(heap->entries ? heap->entries - UNUSED : NULL,
                                 (size_t)(heap->capacity + UNUSED + ARITY) * sizeof *entries);
  heap->entries = entries + UNUSED;
  heap->place = huge_grow(heap->place, (size_t)heap->capacity * sizeof *heap->place);
}

void heap_set(IndexedHeap *heap, int32_t item, double key)
{
  make_room(heap, item);
  const int32_t place = heap->place[item] - 1;
  if (place < 0) {
    for (int k = 1; k < ARITY; k++)
      heap->entries[heap->count + k].key = INFINITY;
    sift_up(heap, heap->count++, key, item);
  } else if (key < heap->entries[place].key) {
    sift_up(heap, place, key, item);
  } else {
    sift_down(heap, place, key, item);
  }
}

int32_t heap_take(IndexedHeap *heap)
{
  const int32_t item = heap->entries[0].item;
  const HeapEntry last = heap->entries[--heap->count];
  heap->entries[heap->count].key = INFINITY;
  if (heap->count > 0)
    sift_down(heap, 0, last.key, last.item);
  heap->place[item] = 0;
  return item;
}

void heap_replace_first(IndexedHeap *heap, int32_t item, double key)
{
  make_room(heap, item);
  heap->place[heap->entries[0].item] = 0;
  sift_down(heap, 0, key, item);
}

void heap_take_all(IndexedHeap *heap)
{
  while (heap->count > 0)
    heap->place[heap->entries[--heap->count].item] = 0;
}
