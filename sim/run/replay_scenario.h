/* Failures as text: for people, and as a scenario that replays a random run. */
#pragma once

#include "run/reference_and_protected_solves.h"

/* The scenario with the failures that were drawn in the place of [random]. */
char *run_replay(const Solves *solves);
/* "nodes 3,64-66, leaf:8 and link leaf:3-spine:1" */
char *event_describe(const Platform *platform, const Event *event);
