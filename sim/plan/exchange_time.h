/* One neighbour exchange by itself, from a common start until the last rank is done. */
#pragma once

#include "redundancy/who_holds_which_copies.h"
#include "timing/step_timer.h"

typedef struct {
  GArray *flows;
  Routes *routes; /* NULL unless they are balanced */
  double time;
  Flow slowest; /* the largest message of the rank that finished last */
} ExchangeTime;

/* Of plan_flows(). */
ExchangeTime exchange_time_measure(const Plan *plan, Network *network, int round, bool extra);
/* Takes the Flows, which are sorted by their ranks. */
ExchangeTime exchange_time_of_flows(GArray *flows_taken, Network *network);
void exchange_time_clear(ExchangeTime *measured);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ExchangeTime, exchange_time_clear)

/* The link that is busy longest, with its flows. */
BusiestLink exchange_time_busiest_link(const ExchangeTime *measured, const Scenario *scenario, Network *network);
