/* A run's failures played again under other settings, without arithmetic or time: only the machine and the copies. */
#pragma once

#include "redundancy/who_holds_which_copies.h"
#include "timing/step_timer.h"

typedef struct {
  const Event *event;
  double time;
  bool joins; /* strikes the recovery from the one before it */
} TimedEvent;

typedef LIST(TimedEvent) TimedEvents;

/* The events in the order in which they struck, and then those that the run did not reach, in the order in which they
 * are due. A time among the latter is placed by the undisturbed solve's pace. */
TimedEvents dry_run_events(const Timeline *actual, double undisturbed_time);

typedef enum { DRY_RUN_SURVIVED, DRY_RUN_NO_COPY, DRY_RUN_NO_REPLACEMENT } DryRunOutcome;

/* `variant` is the plan's scenario with other settings or another replacement. */
DryRunOutcome dry_run(const Plan *plan, const Scenario *variant, TimedEvents events);
