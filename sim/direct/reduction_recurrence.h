/* The times of a reduction among all ranks, without events. */
#pragma once

#include "direct/reduction_rounds.h"

/* How long messages of that size could wait for each other, over all rounds, against the rounds' latencies and the time
 * `before` the reduction. The recurrence's error is a small part of that share. */
double reduction_queueing_share(const Network *network, const Rounds *rounds, size_t bytes, double before);
/* `times` has for each rank when it enters, and gets when it leaves. */
void reduction_recur(const Network *network, const Rounds *rounds, size_t bytes, ThreadPool *threads, double *times);
