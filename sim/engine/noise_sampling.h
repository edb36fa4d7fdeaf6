/* How many iterations get noise of their own. The plain solve decides that as it goes, and all later iterations and
 * solves then repeat the noise of those. */
#pragma once

#include "platform/noise_trace.h"

#include <stdbool.h>

typedef struct {
  const NoiseTrace *trace;
  int32_t ranks;
  int32_t stride;  /* a step of an s-step method counts as one iteration here */
  int32_t period;  /* 0 until it is decided */
  bool open;       /* it takes samples */
  int32_t latest;  /* the iteration that any rank has begun last, or -1 */
  double began;    /* when */
  int32_t samples; /* of an iteration's time, without the first */
  double mean, squares;
} NoiseSampling;

/* `period` may be 0. */
NoiseSampling noise_sampling_begin(const NoiseTrace *trace, int32_t ranks, int32_t stride, int32_t period);
/* A rank begins that iteration. */
void noise_sampling_note(NoiseSampling *sampling, int32_t iteration, double time);
/* Half of the 95% interval of the mean, or NAN. */
double noise_sampling_margin(const NoiseSampling *sampling);

/* The first iteration is unlike the others, and is not repeated. */
static inline int32_t noise_sampling_index(const NoiseSampling *sampling, int32_t iteration)
{
  iteration /= sampling->stride;
  return sampling->period > 0 && iteration > 0 ? 1 + (iteration - 1) % sampling->period : iteration;
}
