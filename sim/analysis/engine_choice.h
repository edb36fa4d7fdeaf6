/* Which engine times a scenario. */
#pragma once

#include "engine/network.h"

/* Under `auto`, the network starts on the direct engine, to count the effort of a rehearsal. */
Network *network_for(const Scenario *scenario, GError **error);
/* Whether SimGrid would be done in a few seconds with so many times the network's effort so far. */
bool engine_effort_is_small(const Network *network, double repeats);
/* Ends the rehearsal, and chooses by that. */
void engine_settle(Network *network, double repeats);
/* A first guess at how long one undisturbed solve takes to time, for the progress bar. */
double engine_expected_seconds(const Scenario *scenario);
