#include "engine/noise_sampling.h"

#include <math.h>

/* It decides only at multiples of the first. The second counts an iteration once for each rank. */
enum { BATCH = 32, MOST_EFFORT = 1 << 18, MOST_ITERATIONS = 1 << 12 };
static const double wanted_margin = 0.01;

NoiseSampling noise_sampling_begin(const NoiseTrace *trace, int32_t ranks, int32_t stride, int32_t period)
{
  return (NoiseSampling){
      .trace = trace, .ranks = ranks, .stride = stride, .period = period, .open = true, .latest = -1};
}

/* Interruptions that are too rare to be among the samples would each hold up a whole iteration. */
double noise_sampling_margin(const NoiseSampling *sampling)
{
  const double n = sampling->samples, exposure = sampling->ranks * sampling->mean;
  if (n < 2)
    return NAN;
  const double unseen =
      exposure * noise_trace_unseen(sampling->trace, n * exposure * noise_trace_rate(sampling->trace));
  const double student = 1.96 + 2.4 / (n - 1) + 8.3 / pow(n - 1, 3); /* a little over Student's t */
  return student * sqrt((sampling->squares / (n - 1) + unseen) / n);
}

static bool has_enough(const NoiseSampling *sampling, int32_t iterations)
{
  return iterations % BATCH == 0 &&
         (iterations >= MOST_ITERATIONS || (double)iterations * sampling->ranks >= MOST_EFFORT ||
          noise_sampling_margin(sampling) <= wanted_margin * sampling->mean);
}

/* By Welford's method. */
void noise_sampling_note(NoiseSampling *sampling, int32_t iteration, double time)
{
  iteration /= sampling->stride;
  if (!sampling->open || iteration <= sampling->latest)
    return;
  if (iteration > 1) {
    const double sample = time - sampling->began, change = sample - sampling->mean;
    sampling->mean += change / ++sampling->samples;
    sampling->squares += change * (sample - sampling->mean);
    if (sampling->period == 0 && has_enough(sampling, sampling->samples))
      sampling->period = sampling->samples;
  }
  sampling->latest = iteration;
  sampling->began = time;
  sampling->open = sampling->period == 0 || iteration <= sampling->period;
}
