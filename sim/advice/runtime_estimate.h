/* From many attempts to what a job can expect, if it starts again after each fatal loss. */
#pragma once

#include "advice/job_monte_carlo.h"
#include "result/advice_fields.h"

typedef struct {
  JobModel model; /* without its fatality, pool and limit */
  SpareModel spare_model;
  bool wants_spares; /* even if there are none, so that it cannot recover */
  uint32_t seed;
  bool rough; /* a fifth of the attempts, for comparing many variants */
} RestartedJob;

/* All but what the protection costs when nothing fails. */
RuntimeEstimate runtime_estimate(const RestartedJob *job);
