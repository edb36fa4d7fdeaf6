#include "direct/agenda.h"

#include <string.h>

/* The children of one entry fill a cache line. */
enum { ARITY = 4 };

void agenda_clear(Agenda *agenda)
{
  g_free(agenda->heap);
  g_free(agenda->place);
}

static void put(const Agenda *agenda, int32_t place, AgendaEntry entry)
{
  agenda->heap[place] = entry;
  agenda->place[entry.item] = place + 1;
}

static void sift(const Agenda *agenda, int32_t place, AgendaEntry entry)
{
  const AgendaEntry *heap = agenda->heap;
  for (; place > 0 && heap[(place - 1) / ARITY].key > entry.key; place = (place - 1) / ARITY)
    put(agenda, place, heap[(place - 1) / ARITY]);
  for (int32_t first = ARITY * place + 1; first < agenda->count; first = ARITY * place + 1) {
    int32_t least = first;
    for (int32_t child = first + 1; child < MIN(first + ARITY, agenda->count); child++)
      least = heap[child].key < heap[least].key ? child : least;
    if (heap[least].key >= entry.key)
      break;
    put(agenda, place, heap[least]);
    place = least;
  }
  put(agenda, place, entry);
}

void agenda_set(Agenda *agenda, int32_t item, double key)
{
  if (item >= agenda->capacity) {
    const int32_t capacity = 2 * (item + 1);
    agenda->heap = g_renew(AgendaEntry, agenda->heap, (size_t)capacity);
    agenda->place = g_renew(int32_t, agenda->place, (size_t)capacity);
    memset(agenda->place + agenda->capacity, 0, (size_t)(capacity - agenda->capacity) * sizeof *agenda->place);
    agenda->capacity = capacity;
  }
  sift(agenda, agenda->place[item] > 0 ? agenda->place[item] - 1 : agenda->count++, (AgendaEntry){key, item});
}

int32_t agenda_take(Agenda *agenda)
{
  const int32_t item = agenda->heap[0].item;
  if (--agenda->count > 0)
    sift(agenda, 0, agenda->heap[agenda->count]);
  agenda->place[item] = 0;
  return item;
}
