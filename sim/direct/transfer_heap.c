#include "direct/transfer_heap.h"

enum { ARITY = 4 };

void transfer_heap_add(TransferHeap *heap, Transfer entry)
{
  if (heap->count == heap->room)
    heap->entries = g_renew(Transfer, heap->entries, heap->room = MAX(heap->room + heap->room / 2, ARITY));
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
