/* Where each rank stands in the platform's trace of noise.
 *
 * At the start of each iteration, a rank moves to a place that depends only on the seed, the rank and the iteration.
 * So all solves of a run meet the same interruptions in the same iterations, however their times differ. */
#pragma once

#include "engine/noise_sampling.h"
#include "runtime/runtime.h"

typedef struct {
  int32_t iteration;              /* whose noise it has; those of inner solves are negative */
  double offset;                  /* from the engine's clock to the trace */
  double quiet_from, quiet_until; /* a stretch that is known to have no interruption */
} NoisePlace;

typedef struct {
  NoiseSampling sampling;
  uint32_t seed;
  NoisePlace *places;
} RankNoise;

RankNoise *rank_noise_create(NoiseSampling sampling, uint32_t seed);
void rank_noise_free(RankNoise *noise);
/* Before each solve. */
void rank_noise_rewind(RankNoise *noise);

/* Whether a step with that mark is the rank's first in an iteration. */
bool rank_noise_is_due(const RankNoise *noise, int rank, EsrMark mark);
/* For such a step. All times are the engine's. */
void rank_noise_move(RankNoise *noise, int rank, EsrMark mark, double now);
/* How much later work ends that takes so long from that time. Without work, it is the rest of an interruption. */
double rank_noise_delay(RankNoise *noise, int rank, double from, double work);
/* Steps that are equal and have the same number meet the same noise. -1 for one that belongs to no iteration. */
int32_t rank_noise_sample(const RankNoise *noise, EsrMark mark);
