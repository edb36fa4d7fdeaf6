/* Flows in the order of their keys. NULL is an empty heap, and g_free() frees one. */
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
  uint32_t count, room;
  Transfer entries[];
} TransferHeap;

/* Makes room for a flow with that key, and returns it for the caller to fill in. */
Transfer *transfer_heap_add(TransferHeap **own, double key);
/* Removes the first, which is entries[0]. */
void transfer_heap_drop(TransferHeap *heap);

static inline bool transfer_heap_is_empty(const TransferHeap *heap)
{
  return !heap || heap->count == 0;
}

static inline double transfer_heap_first_key(const TransferHeap *heap)
{
  return transfer_heap_is_empty(heap) ? INFINITY : heap->entries[0].key;
}
