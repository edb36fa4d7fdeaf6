/* Flows in the order of their keys. All zero is an empty heap, and g_free(heap.entries) frees one. */
#pragma once

#include "direct/flow_simulation.h"

/* It travels whole from one queue to the next, since a look into a table of all flows would miss the caches. */
typedef struct {
  double key; /* while it waits, until when; while it moves, its path's progress at which it ends */
  double amount;
  Waiters waiters;
  int32_t path;
} Transfer;

typedef struct {
  Transfer *entries;
  uint32_t count, room;
} TransferHeap;

void transfer_heap_add(TransferHeap *heap, Transfer entry);
/* Removes the first, and returns it. */
Transfer transfer_heap_take(TransferHeap *heap);

static inline double transfer_heap_first_key(const TransferHeap *heap)
{
  return heap->count > 0 ? heap->entries[0].key : INFINITY;
}
