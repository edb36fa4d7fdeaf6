/* A recovery without replacements: the survivors go on by themselves, each with an even share of all rows. */
#pragma once

#include "resilience/strategy.h"

/* From `recovery->before`, whose survivors stand at that state, to the new solver. The old one stays as it is, for
 * another attempt. Collective. */
EsrStatus rebalancing_move_state(Recovery *recovery, Resumption at);
