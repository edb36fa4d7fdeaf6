/* A reduction among all ranks, in rounds: who meets whom, over which routes, and on which links their messages can
 * meet. It holds until the machine changes. */
#pragma once

#include "base/list.h"
#include "base/thread_pool.h"
#include "engine/engine_interface.h"

/* What a rank does in a round. Its peer's turn is in the same one. */
typedef struct {
  int32_t peer;  /* -1 if it takes no turn */
  int32_t route; /* of its send, or -1 */
} Meeting;

/* Between two nodes, or inside one. Routes that are equal in these share one. */
typedef struct {
  double latency, bandwidth;
  bool inside_node;
} RoundRoute;

/* The senders that share a link, or a node's adapter. */
typedef struct {
  int32_t first, count; /* among the round's senders */
  double bandwidth;
} Queue;

typedef LIST(Queue) Queues;

typedef struct {
  Meeting *meetings; /* for each rank */
  LIST(RoundRoute) routes;
  Queues links, adapters;
  Indices senders;
  double longest_latency;
  double busiest_link, busiest_adapter; /* the most senders over the bandwidth */
} Round;

typedef LIST(Round) Rounds;

Rounds reduction_rounds_plan(const Network *network, ThreadPool *threads);
void reduction_rounds_clear(Rounds *rounds);
