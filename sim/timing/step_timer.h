/* Steps in simulated time. Both modes come through here: full mode with the solver's own calls and data, and fast mode
 * with calls replayed from a recording. */
#pragma once

#include "engine/engine_interface.h"
#include "failures/injector.h"
#include "solve/steps_between_losses.h"

#include <stdio.h>

/* More would not show in a figure. */
enum { TRAFFIC_BINS = 128 };

/* What one simulated solve leaves. */
typedef struct {
  Injector *injector;
  double time;
  /* The first iteration's exchange in the undisturbed solve, summed over bins of `traffic_bin` ranks. */
  Flow *traffic; /* a row of TRAFFIC_BINS for each bin of senders */
  int32_t traffic_bin;
  GArray *reductions; /* in fast mode, a Sample for each iteration: when the last rank entered its first reduction */
  int64_t simulated_steps, skipped_steps;
} Timeline;

/* Takes the injector. */
Timeline *timeline_new(Injector *injector);
void timeline_free(Timeline *timeline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Timeline, timeline_free)

/* Any of these may be NULL. */
typedef struct {
  void (*entered)(void *data, int rank, double time);       /* each rank, as it enters a step */
  void (*injected)(void *data, Disruption disruption);      /* once, as the first rank enters a new step */
  void (*met)(void *data, CallKind kind, const Loss *loss); /* once, when all are in a post or a repair */
  const Step *(*recorded)(void *data, int64_t step); /* what all ranks will do in it; balanced routing needs this */
  void *data;
} StepHooks;

typedef struct {
  Network *network;
  Timeline *timeline;
  StepHooks hooks;
  FILE *trace;          /* may be NULL */
  bool plain;           /* recorded steps count without what serves resilience */
  GHashTable *balanced; /* the Routes of each recorded step, on the machine as it is */
  int ranks, living;
  int64_t expected_steps; /* that will be simulated if the timing repeats soon, or 0 if progress does not go by them */
  int64_t *step;          /* the one that each rank is in, or comes to next */
  int64_t injected;       /* steps before this one have had their failures */
  /* Time that passes for all ranks alike stays out of the engine's clock, which keeps that small and precise. */
  double offset;
  double agreed_at; /* the time of the last agreement, at which the clock stands through untimed steps */
  int64_t first_exchange, disrupted_step;
  Disruption disruption; /* the last one that changed anything */
  bool revoked, recovering;
  bool *lost_apart;
  GArray *team; /* those ranks. The injector's list grows at a loss, while some are still in the reduction before it. */
  int64_t resume_step; /* where those who wait for the lost ranks that have split off go on */
  int arrived, team_arrived;
  Barrier *barrier, *old_barrier, *team_barrier;
  double zeros[ESR_MAX_REDUCED]; /* what all ranks reduce where steps have no data */
} StepTimer;

/* Takes the injector. Runs body(hooks.data, rank), which calls step_timer_perform(). */
Timeline *step_timer_run(StepTimer *timer, Injector *injector, void (*body)(void *data, int rank));
/* Inside a rank. Clears the call's work if the call became a step. A rank for which a repair gives ESR_KILLED must end.
 */
EsrStatus step_timer_perform(StepTimer *timer, int rank, Call *call);
double step_timer_now(const StepTimer *timer);
/* Lets time pass for all ranks without simulating it. */
void step_timer_skip(StepTimer *timer, double duration, const char *state);
