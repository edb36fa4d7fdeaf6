/* Random failures. Each part has a clock of its own, which starts anew when the part is back from its own failure. */
#pragma once

#include "scenario/scenario.h"

typedef struct RandomFailures RandomFailures;

RandomFailures *random_failures_create(const Scenario *scenario);
void random_failures_free(RandomFailures *random);
/* The failure that comes next, or NULL if none will. */
const Event *random_failures_peek(const RandomFailures *random);
/* Appends that failure to `events`, and then its repair if it has one. With NULL, only passes it. */
void random_failures_draw(RandomFailures *random, GPtrArray *events);
/* Makes all that are not drawn yet come so much later. */
void random_failures_postpone(RandomFailures *random, double delay);
