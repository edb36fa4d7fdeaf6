/* How the network model scales a route's latency and bandwidth, by the size of a message. */
#pragma once

#include "platform/platform.h"

/* SMPI adds this to each message. The paper counts only elements. */
enum { ENVELOPE_BYTES = 16 };

typedef struct {
  double latency_factor, bandwidth_factor;
  double delay;        /* beyond the route's latency */
  double acknowledged; /* the share of a flow's rate that it takes from the links of the way back */
} MessageCost;

/* Whether a message leaves as soon as its sender posts it, and lets the sender go on. Any other waits for its receiver.
 */
static inline bool message_is_eager(const Platform *platform, double bytes)
{
  return platform->messaging.eager_limit > 0 && bytes <= platform->messaging.eager_limit;
}

MessageCost message_cost(const Platform *platform, bool inside_node, double bytes);

/* How a flow competes for links. */
typedef struct {
  double weight, most_rate;
} FlowClaim;

/* `slowness` is the sum of 1 / bandwidth over the route. */
FlowClaim flow_claim(const Platform *platform, double latency, double slowness);
