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

void transfer_heap_add(TransferHeap **own, Transfer entry)
{
  TransferHeap *heap = *own = with_room(*own);
  uint32_t place = heap->count++;
  for (; place > 0 && heap->entries[(place - 1) / ARITY].key > entry.key; place = (place - 1) / ARITY)
    heap->entries[place] = heap->entries[(place - 1) / ARITY];
  heap->entries[place] = entry;
}

Transfer transfer_heap_take(TransferHeap *heap)
{
  Transfer *entries = heap->entries;
  const Transfer taken = entries[0], last = entries[--heap->count];
  uint32_t place = 0;
  for (uint32_t first = 1; first < heap->count; first = ARITY * place + 1) {
    uint32_t least = first;
    for (uint32_t child = first + 1; child < MIN(first + ARITY, heap->count); child++)
      least = entries[child].key < entries[least].key ? child : least;
    if (entries[least].key >= last.key)
      break;
    entries[place] = entries[least];
    place = least;
  }
  entries[place] = last;
  return taken;
}
