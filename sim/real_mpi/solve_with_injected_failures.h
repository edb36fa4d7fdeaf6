/* One solve on real processes, through libesr's runtime, with a clock and the scenario's failures. */
#pragma once

#include "real_mpi/processes.h"
#include "timing/step_timer.h"

/* A timed step, as the injector saw it. */
typedef struct {
  CallKind kind;
  EsrMark mark;
} SeenStep;

typedef struct {
  Timeline *timeline; /* in measured seconds */
  Solution *solution;
  /* This process's part of the time that is measured. */
  EsrWork work;
  double held;
  GArray *in_calls; /* the seconds in each of its steps */
  GArray *steps;    /* SeenSteps */
} RealSolve;

/* Collective over `comm`, which has a process for each rank. The problem must be loaded. A negative
 * `undisturbed_iterations` leaves the failures out. */
RealSolve real_solve(const Problem *problem, const EsrSettings *settings, int32_t undisturbed_iterations,
                     MPI_Comm comm);
void real_solve_clear(RealSolve *solve);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RealSolve, real_solve_clear)
