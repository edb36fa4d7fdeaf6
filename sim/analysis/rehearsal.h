/* A run's failures played again under other settings, without arithmetic or time: only the machine and the copies. */
#pragma once

#include "redundancy/copy_plan.h"
#include "timing/step_timer.h"

typedef struct {
  const Event *event;
  double time;
  bool joins; /* strikes the recovery from the one before it */
} Cue;

typedef LIST(Cue) Cues;

/* The events in the order in which they struck, and then those that the run did not reach, in the order in which they
 * are due. A time among the latter is placed by the undisturbed solve's pace. */
Cues rehearsal_cues(const Timeline *actual, double undisturbed_time);

typedef enum { REHEARSAL_SURVIVED, REHEARSAL_NO_COPY, REHEARSAL_NO_REPLACEMENT } Rehearsal;

/* `variant` is the plan's scenario with other settings or another replacement. */
Rehearsal rehearse(const Plan *plan, const Scenario *variant, Cues cues);
