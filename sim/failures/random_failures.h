/* Random failures. Each node and switch is new at time 0, and new again after each of its own repairs or restarts. */
#pragma once

#include "scenario/scenario.h"

typedef struct RandomFailures RandomFailures;

RandomFailures *random_failures_create(const Scenario *scenario);
void random_failures_free(RandomFailures *random);
/* When the next part fails. INFINITY if none will. */
double random_failures_next_time(const RandomFailures *random);
/* The node or switch that fails then. */
int32_t random_failures_next_vertex(const RandomFailures *random);
/* Appends that failure to `events`, and then its repair if it has one. With NULL, only passes it. */
void random_failures_draw(RandomFailures *random, GPtrArray *events);
