/* Copies the data of an exchange or a post, in which all its ranks are waiting.
 *
 * The ranks go on in batches of consecutive ones. Messages between batches move before any does. Those within a batch
 * move just before the lower of their two ranks goes on, so that neither has to come into the cache for that alone. */
#pragma once

#include "base/fibers.h"
#include "solve/in_process_runtime.h"

typedef struct {
  const Endpoint *endpoints;
  const Fibers *fibers; /* the ranks */
  const Loss *loss;     /* may be NULL */
  bool with_copies;
} Delivery;

typedef struct {
  int32_t lowest, highest;
} RankRange;

/* Of the rank and those that it receives from. */
RankRange delivery_reach(const Call *call, int32_t rank);
/* What the rank receives from outside its batch. */
void deliver_into_batch(const Delivery *delivery, int32_t rank, RankRange batch);
/* What goes either way between the rank and the higher ones of its batch. */
void deliver_within_batch(const Delivery *delivery, int32_t rank, RankRange batch);
