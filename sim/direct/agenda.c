#include "direct/agenda.h"

/* The data of fewer items stay in the caches anyway. */
enum { MANY_ITEMS = 1000 };

void agenda_clear(Agenda *agenda)
{
  heap_clear(&agenda->rest);
}

static HeapEntry *at(Agenda *agenda, uint32_t place)
{
  return &agenda->front[(agenda->first + place) % AGENDA_FRONT];
}

static void leave_front(Agenda *agenda, int32_t item)
{
  uint32_t place = 0;
  while (at(agenda, place)->item != item)
    place++;
  for (; place > 0; place--)
    *at(agenda, place) = *at(agenda, place - 1);
  agenda->first = (agenda->first + 1) % AGENDA_FRONT;
  agenda->count--;
}

static void enter_front(Agenda *agenda, int32_t item, double key)
{
  if (agenda->count == AGENDA_FRONT) {
    const HeapEntry *last = at(agenda, --agenda->count);
    heap_set(&agenda->rest, last->item, last->key);
  }
  uint32_t place = agenda->count++;
  for (; place > 0 && at(agenda, place - 1)->key > key; place--)
    *at(agenda, place) = *at(agenda, place - 1);
  *at(agenda, place) = (HeapEntry){key, item};
}

static void fill_front(Agenda *agenda)
{
  for (int k = 0; k < 2 && agenda->count < AGENDA_FRONT && agenda->rest.count > MANY_ITEMS; k++) {
    *at(agenda, agenda->count++) = heap_first(&agenda->rest);
    heap_take(&agenda->rest);
  }
}

void agenda_add(Agenda *agenda, int32_t item, double key)
{
  if (agenda->count == 0 || key >= at(agenda, agenda->count - 1)->key)
    heap_set(&agenda->rest, item, key);
  else
    enter_front(agenda, item, key);
}

void agenda_move(Agenda *agenda, int32_t item, double key)
{
  if (!heap_has(&agenda->rest, item)) {
    leave_front(agenda, item);
    const HeapEntry next = heap_first(&agenda->rest);
    if (agenda->rest.count > MANY_ITEMS && key >= next.key) {
      *at(agenda, agenda->count++) = next;
      heap_replace_first(&agenda->rest, item, key);
      return;
    }
  } else if (agenda->count > 0 && key < at(agenda, agenda->count - 1)->key) {
    heap_set(&agenda->rest, item, -INFINITY);
    heap_take(&agenda->rest);
  }
  agenda_add(agenda, item, key);
}

void agenda_drop(Agenda *agenda)
{
  if (agenda->count > 0)
    leave_front(agenda, at(agenda, 0)->item);
  else
    heap_take(&agenda->rest);
  fill_front(agenda);
}
