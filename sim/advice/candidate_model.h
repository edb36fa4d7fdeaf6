/* From a candidate's measured costs to its runtime, under the scenario's conditions or others. */
#pragma once

#include "advice/candidate.h"
#include "advice/job_schedule.h"

typedef struct {
  double rates; /* a factor on all failure rates */
  double solve; /* the plain time of one solve, which is repeated; 0 for the scenario's own job */
} Conditions;

static const Conditions as_given = {1, 0};

/* 0 for a strategy that has none. */
int32_t candidate_interval(const Candidate *candidate, Conditions conditions);
JobSchedule candidate_schedule(const Candidate *candidate, Conditions conditions);
/* A rough one has only its times. */
RuntimeEstimate candidate_estimate(const Candidate *candidate, Conditions conditions, bool rough);
/* The rough estimate of the best way to keep the application's checkpoints, which it sets, if that is open. */
RuntimeEstimate candidate_choose_keeping(Candidate *candidate, Conditions conditions);
/* From a loss until the job goes on from storage. */
double candidate_requeue_time(const Candidate *candidate);
