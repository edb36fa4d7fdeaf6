/* Numbered items in the order of their keys, which may change: a heap with an index. All zero is an empty one. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdint.h>

typedef struct {
  double key;
  int32_t item;
} AgendaEntry;

typedef struct {
  AgendaEntry *heap;
  int32_t *place; /* for each item, its place in the heap plus 1, or 0 */
  int32_t count, capacity;
} Agenda;

void agenda_clear(Agenda *agenda);
/* Adds the item, or moves it. */
void agenda_set(Agenda *agenda, int32_t item, double key);
/* Removes the first, and returns it. */
int32_t agenda_take(Agenda *agenda);

static inline AgendaEntry agenda_first(const Agenda *agenda)
{
  return agenda->count > 0 ? agenda->heap[0] : (AgendaEntry){INFINITY, -1};
}
