/* Solves in lockstep under a scenario's failures, without SimGrid, while watching every state. */
#pragma once

#include "failures/injector.h"
#include "solve/run_ranks_in_lockstep.h"

#include <check.h>

enum { WATCHED_VECTORS = 8 };

typedef struct Trial Trial;
struct Trial {
  Scenario *scenario;
  Problem *problem;
  Injector *injector;
  Solution *solution;
  GPtrArray *states;    /* for each iteration, WATCHED_VECTORS whole vectors as they last were before it */
  int32_t undisturbed;  /* the iterations without failures */
  int rebuilds;         /* states of single ranks */
  double rebuild_error; /* the largest, relative to the largest element of the vector that was lost */
  int changed_entries;  /* of x and the directions, for the CG methods */
  const LocalJob *job;  /* while it runs */
  int32_t *shown;       /* for each rank, the last iteration whose state it has shown */
  void (*before_step)(Trial *trial, const LocalJob *job, const Call *call);
  void *data;
};

/* Takes lines of section.key=value. Returns NULL if the scenario or its matrix is refused. */
Trial *trial_create(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
void trial_run(Trial *trial);
void trial_free(Trial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trial, trial_free)

/* Writes a random matrix whose diagonal is `dominance` times the rest of its row, or more. The caller removes it. */
char *random_matrix(GRand *random, int32_t n, int32_t band, bool symmetric, double dominance);

/* Each test program defines this. */
void add_tests(TCase *tests);
