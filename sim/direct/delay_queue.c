#include "direct/delay_queue.h"

#include <string.h>

void delay_queue_clear(DelayQueue *queue)
{
  for (int k = 0; k < DELAY_LINES; k++)
    g_free(queue->lines[k].entries);
  g_free(queue->others);
}

/* The one with that delay, or else an empty one, or -1. */
static int line_for(DelayQueue *queue, double delay)
{
  int empty = queue->used < DELAY_LINES ? queue->used : -1;
  for (int k = queue->used - 1; k >= 0; k--) {
    if (queue->delays[k] == delay)
      return k;
    empty = queue->lines[k].count == 0 ? k : empty;
  }
  return empty;
}

static Transfer *append(DelayLine *line)
{
  if (line->count == line->room) {
    const uint32_t room = MAX(2 * line->room, 16);
    line->entries = g_renew(Transfer, line->entries, room);
    memcpy(line->entries + line->room, line->entries, line->first * sizeof(Transfer));
    line->room = room;
  }
  return &line->entries[(line->first + line->count++) & (line->room - 1)];
}

Transfer *delay_queue_add(DelayQueue *queue, double key, double delay, bool common)
{
  const int number = common ? line_for(queue, delay) : -1;
  if (number < 0)
    return transfer_heap_add(&queue->others, key);
  Transfer *entry = append(&queue->lines[number]);
  entry->key = key;
  if (queue->lines[number].count > 1)
    return entry;
  queue->delays[number] = delay;
  queue->ends[number] = key;
  if (queue->used == 0 || key < queue->ends[queue->earliest])
    queue->earliest = number;
  queue->used = MAX(queue->used, number + 1);
  return entry;
}

void delay_queue_take(DelayQueue *queue, Transfer *taken)
{
  if (queue->used == 0 || transfer_heap_first_key(queue->others) < queue->ends[queue->earliest]) {
    *taken = queue->others->entries[0];
    transfer_heap_drop(queue->others);
    return;
  }
  DelayLine *line = &queue->lines[queue->earliest];
  *taken = line->entries[line->first];
  line->first = --line->count > 0 ? (line->first + 1) & (line->room - 1) : 0;
  queue->ends[queue->earliest] = line->count > 0 ? line->entries[line->first].key : INFINITY;
  if (queue->ends[queue->earliest] == taken->key)
    return;
  while (queue->used > 0 && queue->lines[queue->used - 1].count == 0)
    queue->used--;
  queue->earliest = 0;
  for (int k = 1; k < queue->used; k++)
    queue->earliest = queue->ends[k] < queue->ends[queue->earliest] ? k : queue->earliest;
}
