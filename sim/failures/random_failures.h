/* Random failures. Each node and switch is new at time 0, and new again after each of its own repairs or restarts. */
#pragma once

#include "scenario/scenario.h"

typedef struct Lottery Lottery;

Lottery *lottery_create(const Scenario *scenario);
void lottery_free(Lottery *lottery);
/* When the next part fails. INFINITY if none will. */
double lottery_next_time(const Lottery *lottery);
/* Appends that failure to `events`, and then its repair if it has one. */
void lottery_draw(Lottery *lottery, GPtrArray *events);
int lottery_drawn(const Lottery *lottery);
