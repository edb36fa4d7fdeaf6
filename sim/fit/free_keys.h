/* The keys of a platform that measured solves may choose, what is expected of each before any solve is seen, and a
 * quick estimate of an iteration under any choice. docs/calibration.md has the reasons. */
#pragma once

#include "fit/job_at_size.h"
#include "fit/posterior_sampling.h"

typedef enum {
  TERM_WORK,
  TERM_MEMORY,
  TERM_CORE,
  TERM_CACHE_SIZE,
  TERM_CACHE_BANDWIDTH,
  TERM_STEEPNESS,
  TERM_ROUND,
  TERM_MESSAGE,
  TERM_NOISE,
  TERMS
} Term;

/* A value for each. The noise is the length of an interruption, or 0 to leave the platform's noise alone. */
typedef struct {
  double of[TERMS];
} Terms;

typedef struct {
  const char *key;
  Unit unit;
  const char *meaning;
} TermKey;

extern const TermKey term_keys[TERMS];
/* Interruptions a second, where their length is fitted. */
extern const double fitted_noise_rate;

typedef struct {
  int count;
  Term term[MOST_PARAMETERS];
  Terms given; /* stand for all others */
  bool has_speed;
  double ping_pong, most_ranks_per_node;
} FreeKeys;

/* Without the noise. The jobs are JobAtSize. */
FreeKeys free_keys_find(const Result *result, const GPtrArray *jobs);
/* The same with it, where the platform has none. */
FreeKeys free_keys_with_noise(FreeKeys keys, const Result *result);

Terms free_keys_terms(const FreeKeys *keys, Parameters parameters);
/* A node's speed under those terms. */
double free_keys_speed(const FreeKeys *keys, const JobAtSize *job, Terms terms);
/* Of an iteration, with the job's rest. */
double free_keys_estimate(const FreeKeys *keys, const JobAtSize *job, Terms terms);
/* Simulates an iteration, and sets the job's rest so that the estimate meets it. */
double free_keys_simulate(const FreeKeys *keys, JobAtSize *job, Terms terms);
