/* How an iteration slows down as more and more nodes have been replaced by spares. */
#pragma once

#include "reliability/failure_sampler.h"

enum { PACE_POINTS = 5, PACE_DRAWS = 4 };

/* It holds no pointer, since its times come from other processes. */
typedef struct {
  double expected; /* replacements in the job */
  int points, draws;
  int32_t replaced[PACE_POINTS];        /* ascending */
  double time[PACE_POINTS][PACE_DRAWS]; /* of a few iterations, for each draw of the failures; 0 if not measured */
  double plain_time;                    /* of the same before any */
} Pace;

/* The points for a job of that duration, without their times. There are none if no spare is used twice. */
Pace pace_plan(const Scenario *scenario, const FailureSampler *working, double duration);
/* Moves the job to where it is after so many replacements, by drawn failures and their repairs. */
void pace_move_job(Scenario *scenario, const FailureSampler *working, int32_t replaced, int draw);
/* The factor on an iteration's time, given that after one replacement. Linear between the points, and level beyond. */
double pace_slowdown(const Pace *pace, double after_one, double replaced);
