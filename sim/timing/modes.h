/* The two ways to simulate a solve. Both take the injector, and write a trace if `trace` is not NULL. */
#pragma once

#include "solve/step_recording.h"
#include "timing/step_timer.h"

/* The solver runs inside SMPI's ranks, and every message carries its data. Balanced routing must know an exchange
 * before all ranks have reached it, and so needs a recording of the same solve as `foresight`; otherwise that is NULL.
 */
Timeline *simulate_full(Network *network, Injector *injector, LocalJob *job, Recording *foresight, FILE *trace);

/* The engine replays the recording's steps, but for those whose timing it has already seen repeat. With `plain` it
 * replays them without all that serves resilience, which is the plain solver. */
Timeline *simulate_fast(Network *network, Injector *injector, Recording *recording, bool plain, FILE *trace);
/* The undisturbed solve as SimGrid would be given it, only for the network's count of the effort. It ends early, at a
 * new step, once `goes_on` says so. */
void simulate_for_effort(Network *network, Recording *recording, bool (*goes_on)(const Network *network));
