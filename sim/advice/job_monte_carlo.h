/* One random attempt at a job, from its start until it finishes or meets a fatal loss. job_monte_carlo.c has the
 * equations. */
#pragma once

#include "advice/job_schedule.h"
#include "advice/replacement_pace.h"
#include "advice/spare_exhaustion.h"
#include "failures/weibull.h"
#include "result/advice_fields.h"

/* Progress is counted in the time that it takes undisturbed. */
typedef struct {
  double length;
  double whole;       /* the job's length, if this is only a piece of it */
  double first_state; /* before this, no loss is fatal */
  JobSchedule schedule;
  double slowdown;       /* of an iteration after one replacement */
  const Pace *pace;      /* the plain solver's, after more */
  double plain_slowdown; /* and after one */
  double solving;        /* the share of the time that is slowed so */
  double replaced;       /* nodes, before this piece */
  Weibull aging;
  double rate; /* of failures, in the long run */
  RecoveryModel recoveries;
  Fatality fatality;
  SparePool *pool;      /* NULL if spares never run out */
  double most_failures; /* after these, an attempt that is back at its start is given up */
  /* Whether a fatal loss leads to the queue and back to the storage, instead of ending the attempt. */
  bool resumes;
  double restart_delay, resume_time;
} JobModel;

typedef struct {
  double probability, time; /* the time is summed over the probability */
  double sample;            /* one of the times, drawn by its probability */
} Ending;

typedef struct {
  Ending finished, fatal, given_up;
  double out_of_spares; /* the fatal probability that had no spare */
  int64_t failures;
  TimeLost lost; /* summed over the probability */
} Attempt;

/* The two draws lie between 0 and 1, and place the first failure and the first fatal one. */
Attempt attempt_draw(const JobModel *model, double failure_draw, double fatal_draw, NodeSet *lost, GRand *generator);
