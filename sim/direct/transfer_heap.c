#include "direct/transfer_heap.h"

enum { ARITY = 4 };

static TransferHeap *with_room(TransferHeap *heap)
{
  if (heap && heap->count < heap->room)
    return heap;
  const uint32_t count = heap ? heap->count : 0, room = MAX(count + count / 2, ARITY);
  heap = g_realloc(heap, sizeof *heap + room * sizeof(Transfer));
  *heap = (TransferHeap){count, room};
  return heap;
}

Transfer *transfer_heap_add(TransferHeap **own, double key)
{
  TransferHeap *heap = *own = with_room(*own);
  uint32_t place = heap->count++;
  for (; place > 0 && heap->entries[(place - 1) / ARITY].key > key; place = (place - 1) / ARITY)
    heap->entries[place] = heap->entries[(place - 1) / ARITY];
  heap->entries[place].key = key;
  return &heap->entries[place];
}

void transfer_heap_drop(TransferHeap *heap)
{
  Transfer *entries = heap->entries;
  const uint32_t count = --heap->count;
  const double key = entries[count].key;
  uint32_t place = 0;
  for (uint32_t first = 1; first < count; first = ARITY * place + 1) {
    uint32_t least = first;
    double lowest = entries[first].key;
    for (uint32_t child = first + 1; child < MIN(first + ARITY, count); child++) {
      least = entries[child].key < lowest ? child : least;
      lowest = MIN(entries[child].key, lowest);
    }
    if (lowest >= key)
      break;
    entries[place] = entries[least];
    place = least;
  }
  entries[place] = entries[count];
}
