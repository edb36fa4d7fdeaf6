/* The interruptions of one rank by the operating system, as a trace that begins again at its end. */
#pragma once

#include "base/list.h"

typedef struct {
  double start;
  double before; /* the lengths of all earlier ones */
} Interruption;

/* The last entry stands for the end. */
typedef struct {
  LIST(Interruption) list;
  double *longest; /* all lengths, in descending order */
} NoiseTrace;

/* Add at least one interruption, each after so much quiet, and finish it with the quiet after the last. */
NoiseTrace *noise_trace_new(void);
void noise_trace_add(NoiseTrace *trace, double quiet, double length);
void noise_trace_finish(NoiseTrace *trace, double quiet);
void noise_trace_free(NoiseTrace *trace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(NoiseTrace, noise_trace_free)

/* Interruptions a second, and the share of the time that they take. */
double noise_trace_rate(const NoiseTrace *trace);
double noise_trace_share(const NoiseTrace *trace);
/* The moment by which that share of all quiet time has passed. */
double noise_trace_quiet_moment(const NoiseTrace *trace, double share);
/* How much later work ends that takes so long and begins at that moment. `quiet` gets the time until the next
 * interruption, or 0 during one. */
double noise_trace_delay(const NoiseTrace *trace, double moment, double work, double *quiet);
/* A sample of so many interruptions is likely to lack the longest. This is the sum, for a second, of the squares of
 * what those take beyond the longest that it has. */
double noise_trace_unseen(const NoiseTrace *trace, double interruptions);
