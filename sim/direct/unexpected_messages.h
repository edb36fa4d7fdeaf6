/* Eager messages that have left before their receiver has posted them, which MPI calls unexpected. Each receiver has a
 * queue of them in the order of their sending. */
#pragma once

#include "base/list.h"

#include <stdbool.h>

typedef struct {
  int32_t sender, receiver;
  int32_t next; /* in its queue, or among the free ones */
  bool arrived, matched;
} UnexpectedMessage;

typedef struct {
  LIST(UnexpectedMessage) messages; /* index 0 is never one, and ends a queue */
  int32_t *first, *last;            /* for each receiver */
  int32_t free_message;
} Unexpected;

Unexpected unexpected_create(int32_t receivers);
void unexpected_clear(Unexpected *unexpected);

/* Returns the message's number, which is positive. */
int32_t unexpected_add(Unexpected *unexpected, int32_t sender, int32_t receiver);
/* Offers each sender in the receiver's queue to `takes`, and matches the messages that it takes. Returns how many of
 * those have arrived already. */
int32_t unexpected_match(Unexpected *unexpected, int32_t receiver, bool (*takes)(void *data, int32_t sender),
                         void *data);
/* Notes that a message has arrived. Returns its receiver if that waits for it, and otherwise -1. */
int32_t unexpected_arrive(Unexpected *unexpected, int32_t message);
