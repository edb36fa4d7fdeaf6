/* One random attempt at a job, from its start until it finishes or meets a fatal loss. job_monte_carlo.c has the
 * equations. */
#pragma once

#include "advice/spare_exhaustion.h"
#include "failures/weibull.h"

/* Progress is counted in the time that it takes undisturbed. */
typedef struct {
  double length;
  double period;      /* between the states that a loss goes back to; INFINITY for the start, and 0 to interpolate */
  double lag;         /* how much later a state can be used */
  double first_state; /* before this there is none to lose */
  double slowdown;    /* of all that comes after a replacement */
  double whole;       /* the job's length, if this is only a piece of it */
  Weibull aging;
  double rate; /* of failures, in the long run */
  RecoveryModel recoveries;
  Fatality fatality;
  SparePool *pool;      /* NULL if spares never run out */
  double most_failures; /* after these, an attempt that is back at its start is given up */
} JobModel;

typedef struct {
  double probability, time; /* the time is summed over the probability */
  double sample;            /* one of the times, drawn by its probability */
} Ending;

typedef struct {
  Ending finished, fatal, given_up;
  double out_of_spares; /* the fatal probability that had no spare */
  int64_t failures;
} Attempt;

/* The two draws lie between 0 and 1, and place the first failure and the first fatal one. */
Attempt attempt_draw(const JobModel *model, double failure_draw, double fatal_draw, NodeSet *lost, GRand *generator);
