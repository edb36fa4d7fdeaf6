#include "engine/rank_noise.h"

#include <math.h>

enum { NOWHERE = INT32_MIN };
/* Less is rounding, and below SimGrid's precision. */
static const double least_delay = 1e-11;

RankNoise *rank_noise_create(NoiseSampling sampling, uint32_t seed)
{
  RankNoise *noise = g_new(RankNoise, 1);
  *noise = (RankNoise){sampling, seed, g_new(NoisePlace, (size_t)sampling.ranks)};
  return noise;
}

void rank_noise_free(RankNoise *noise)
{
  g_free(noise->places);
  g_free(noise);
}

void rank_noise_rewind(RankNoise *noise)
{
  for (int32_t rank = 0; rank < noise->sampling.ranks; rank++)
    noise->places[rank] = (NoisePlace){.iteration = NOWHERE, .quiet_until = INFINITY};
}

int32_t rank_noise_sample(const RankNoise *noise, EsrMark mark)
{
  return mark.phase < ESR_PHASE_RELOAD || mark.phase == ESR_PHASE_INNER_SOLVE
             ? noise_sampling_index(&noise->sampling, mark.iteration)
             : -1;
}

static int32_t iteration_of(EsrMark mark)
{
  return mark.phase == ESR_PHASE_INNER_SOLVE ? -1 - mark.iteration : mark.iteration;
}

bool rank_noise_is_due(const RankNoise *noise, int rank, EsrMark mark)
{
  return rank_noise_sample(noise, mark) >= 0 && noise->places[rank].iteration != iteration_of(mark);
}

/* The mixer is SplitMix64's. */
static uint64_t mix(uint64_t bits)
{
  bits = (bits + 1) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
  return bits ^ bits >> 31;
}

void rank_noise_move(RankNoise *noise, int rank, EsrMark mark, double now)
{
  const bool inner = mark.phase == ESR_PHASE_INNER_SOLVE;
  if (!inner)
    noise_sampling_note(&noise->sampling, mark.iteration, now);
  const uint64_t bits =
      mix(mix((uint64_t)noise->seed << 32 | (uint32_t)rank) + 2 * (uint64_t)rank_noise_sample(noise, mark) + inner);
  const double moment = noise_trace_quiet_moment(noise->sampling.trace, (double)(bits >> 11) * 0x1p-53);
  noise->places[rank] = (NoisePlace){iteration_of(mark), moment - now, now, now};
}

double rank_noise_delay(RankNoise *noise, int rank, double from, double work)
{
  NoisePlace *place = &noise->places[rank];
  if (from >= place->quiet_from && from + work < place->quiet_until)
    return 0;
  double quiet = 0;
  const double delay = noise_trace_delay(noise->sampling.trace, from + place->offset, work, &quiet);
  place->quiet_from = from;
  place->quiet_until = from + quiet;
  return delay < least_delay ? 0 : delay;
}
