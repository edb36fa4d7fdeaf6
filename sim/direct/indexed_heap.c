#include "direct/indexed_heap.h"

#include <string.h>

/* The children of one entry fill a cache line. */
enum { ARITY = 4 };

void heap_clear(IndexedHeap *heap)
{
  g_free(heap->entries);
  g_free(heap->place);
}

static void put(const IndexedHeap *heap, int32_t place, HeapEntry entry)
{
  heap->entries[place] = entry;
  heap->place[entry.item] = place + 1;
}

static void sift(const IndexedHeap *heap, int32_t place, HeapEntry entry)
{
  const HeapEntry *entries = heap->entries;
  for (; place > 0 && entries[(place - 1) / ARITY].key > entry.key; place = (place - 1) / ARITY)
    put(heap, place, entries[(place - 1) / ARITY]);
  for (int32_t first = ARITY * place + 1; first < heap->count; first = ARITY * place + 1) {
    int32_t least = first;
    double lowest = entries[first].key;
    for (int32_t child = first + 1; child < MIN(first + ARITY, heap->count); child++) {
      least = entries[child].key < lowest ? child : least;
      lowest = MIN(entries[child].key, lowest);
    }
    if (lowest >= entry.key)
      break;
    put(heap, place, entries[least]);
    place = least;
  }
  put(heap, place, entry);
}

void heap_set(IndexedHeap *heap, int32_t item, double key)
{
  if (item >= heap->capacity) {
    const int32_t capacity = 2 * (item + 1);
    heap->entries = g_renew(HeapEntry, heap->entries, (size_t)capacity);
    heap->place = g_renew(int32_t, heap->place, (size_t)capacity);
    memset(heap->place + heap->capacity, 0, (size_t)(capacity - heap->capacity) * sizeof *heap->place);
    heap->capacity = capacity;
  }
  sift(heap, heap->place[item] > 0 ? heap->place[item] - 1 : heap->count++, (HeapEntry){key, item});
}

int32_t heap_take(IndexedHeap *heap)
{
  const int32_t item = heap->entries[0].item;
  if (--heap->count > 0)
    sift(heap, 0, heap->entries[heap->count]);
  heap->place[item] = 0;
  return item;
}

void heap_take_all(IndexedHeap *heap)
{
  while (heap->count > 0)
    heap->place[heap->entries[--heap->count].item] = 0;
}
