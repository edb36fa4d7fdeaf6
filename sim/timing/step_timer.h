/* Steps in simulated time. Both modes come through here: full mode with the solver's own calls and data, and fast mode
 * with calls replayed from a history. */
#pragma once

#include "failures/injector.h"
#include "smpi/network.h"

#include <stdio.h>

typedef struct {
  int32_t from, to;
  size_t bytes, redundant_bytes;
} Flow;

/* What one simulated solve leaves. */
typedef struct {
  Director *director;
  double time;
  GArray *traffic; /* the Flows of the first iteration's exchange */
  int64_t simulated_steps, skipped_steps;
} Timeline;

void timeline_free(Timeline *timeline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Timeline, timeline_free)

/* Any of these may be NULL. */
typedef struct {
  void (*entered)(void *data, int rank, double time); /* each rank, as it enters a step */
  void (*judged)(void *data, Verdict verdict);        /* once, as the first rank enters a step not yet judged */
  void (*met)(void *data, CallKind kind, const Strike *strike); /* once, when all are in a post or a repair */
  void *data;
} WireHooks;

typedef struct {
  Network *network;
  Timeline *timeline;
  WireHooks hooks;
  FILE *trace; /* may be NULL */
  int ranks;
  int64_t *step;  /* the one that each rank is in, or comes to next */
  int64_t judged; /* steps before this one have their verdict */
  /* Time that passes for all ranks alike stays out of SimGrid's clock, which keeps that small and precise. */
  double offset;
  int64_t verdict_step;
  Verdict verdict; /* the last one that changed anything */
  bool revoked;
  bool *convened;
  int64_t resume_step; /* where those who wait for the convened ranks go on */
  int arrived, team_arrived;
  sg_bar_t barrier, team_barrier;
} Wire;

/* Takes the director. Runs body(hooks.data, rank), which calls wire_perform(). */
Timeline *wire_run(Wire *wire, Director *director, void (*body)(void *data, int rank));
/* Inside a rank. Clears the call's work if the call became a step. */
EsrStatus wire_perform(Wire *wire, int rank, Call *call);
double wire_now(const Wire *wire);
/* Lets time pass for all ranks without simulating it. */
void wire_skip(Wire *wire, double duration, const char *state);
