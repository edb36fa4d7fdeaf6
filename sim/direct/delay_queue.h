/* Flows that each wait for some delay, in the order of their ends. Time only moves on, so those with one delay end in
 * the order of their coming. Most delays are one of a few latencies, and need no heap. All zero is an empty queue. */
#pragma once

#include "direct/transfer_heap.h"

enum { DELAY_LINES = 12 };

/* A ring, whose room is a power of two. */
typedef struct {
  Transfer *entries;
  uint32_t first, count, room;
} DelayLine;

typedef struct {
  double delays[DELAY_LINES], ends[DELAY_LINES]; /* the latter of each line's first flow */
  DelayLine lines[DELAY_LINES];
  int used;     /* no later line has flows */
  int earliest; /* the line that ends first, if any has flows */
  TransferHeap *others;
} DelayQueue;

void delay_queue_clear(DelayQueue *queue);
/* Makes room for a flow that ends at `key`, and returns it for the caller to fill in. One whose delay is not `common`
 * gets no line. */
Transfer *delay_queue_add(DelayQueue *queue, double key, double delay, bool common);
/* Moves the first into `taken`. */
void delay_queue_take(DelayQueue *queue, Transfer *taken);

static inline double delay_queue_first_key(const DelayQueue *queue)
{
  const double other = transfer_heap_first_key(queue->others);
  return queue->used > 0 ? MIN(queue->ends[queue->earliest], other) : other;
}

static inline bool delay_queue_is_empty(const DelayQueue *queue)
{
  return queue->used == 0 && transfer_heap_is_empty(queue->others);
}

/* The path of a flow that is likely to be taken after so many others, or NO_PATH. */
static inline int32_t delay_queue_path_ahead(const DelayQueue *queue, uint32_t others)
{
  const DelayLine *line = &queue->lines[queue->earliest];
  return others < line->count ? line->entries[(line->first + others) & (line->room - 1)].path : NO_PATH;
}
