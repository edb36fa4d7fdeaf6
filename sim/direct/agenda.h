/* An indexed heap that can tell which items come soon, so that their data can be fetched before their turn. For that,
 * the first few of a large one are kept in order, outside the heap. All zero is an empty one. */
#pragma once

#include "direct/indexed_heap.h"

enum { AGENDA_FRONT = 16 };

typedef struct {
  HeapEntry front[AGENDA_FRONT]; /* a ring, none of whose keys is above any in the heap */
  uint32_t first, count;
  IndexedHeap rest;
} Agenda;

void agenda_clear(Agenda *agenda);
/* One that it does not have, and one that it has. */
void agenda_add(Agenda *agenda, int32_t item, double key);
void agenda_move(Agenda *agenda, int32_t item, double key);
/* Removes the first. */
void agenda_drop(Agenda *agenda);

static inline HeapEntry agenda_first(const Agenda *agenda)
{
  return agenda->count > 0 ? agenda->front[agenda->first] : heap_first(&agenda->rest);
}

/* The item that comes after so many others, or -1 if that is not known. */
static inline int32_t agenda_ahead(const Agenda *agenda, uint32_t others)
{
  return others < agenda->count ? agenda->front[(agenda->first + others) % AGENDA_FRONT].item : -1;
}
