/* Which engine times a scenario. */
#pragma once

#include "engine/engine_interface.h"
#include "solve/step_recording.h"

/* Under `auto`, the network starts on the direct engine, to count the effort that SimGrid would have. */
Network *network_for(Problem *problem, GError **error);
/* Ends that count. SimGrid gets the job if it would do `repeats` times the effort in a few seconds. */
void engine_settle(Network *network, double repeats);
/* Counts the effort of a recorded solve, and settles the engine by that. */
void engine_choose_for_solves(Network *network, Recording *recording);
/* How many times a run costs the effort of one solve: the reference and the undisturbed solve; and with failures the
 * start, and after each a recovery and a new start. */
double engine_expected_repeats(const Scenario *scenario);
/* A first guess at how long one undisturbed solve takes to time, for the progress bar. */
double engine_expected_seconds(const Scenario *scenario);
