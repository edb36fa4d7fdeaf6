/* Numbered items in the order of their keys, which may change: a heap with an index. All zero is an empty one. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
  double key;
  int32_t item;
} HeapEntry;

typedef struct {
  HeapEntry *entries;
  int32_t *place; /* for each item, its place in the heap plus 1, or 0 */
  int32_t count, capacity;
} IndexedHeap;

void heap_clear(IndexedHeap *heap);
/* Adds the item, or moves it. */
void heap_set(IndexedHeap *heap, int32_t item, double key);
/* Removes the first, and returns it. */
int32_t heap_take(IndexedHeap *heap);
/* Removes the first, and adds an item that the heap does not have. */
void heap_replace_first(IndexedHeap *heap, int32_t item, double key);
void heap_take_all(IndexedHeap *heap);

static inline bool heap_has(const IndexedHeap *heap, int32_t item)
{
  return item < heap->capacity && heap->place[item] > 0;
}

static inline HeapEntry heap_first(const IndexedHeap *heap)
{
  return heap->count > 0 ? heap->entries[0] : (HeapEntry){INFINITY, -1};
}
