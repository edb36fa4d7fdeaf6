/* All of a scenario but its protection: the system, the machine and its failures. Candidates share one. */
#pragma once

#include "advice/episodes.h"

typedef struct {
  double time;
  int32_t iterations; /* 0 until it is measured */
  Status status;
  double slowdown;              /* an iteration after a replacement, over one before */
  double detour[FAILING_KINDS]; /* how much longer an iteration takes while a part is down that cuts nothing off */
} Baseline;

typedef struct Ground {
  Scenario *scenario;
  Problem *problem; /* these two only until ground_settle() */
  Plan *plan;
  JobSize size;
  FailureClasses *classes;
  FailureSampler working, idle;
  Coupling coupling;
  GPtrArray *shields;
  Baseline baseline;
  const struct Ground *measure; /* the one whose plain solve takes the duration */
} Ground;

/* Whether this is a key of the protection. */
bool ground_leaves_open(const Entry *entry, const void *unused);
/* Equal for two configurations on one ground. */
char *ground_identity(const Config *config);

/* `measure` may be NULL, for this ground itself. */
Ground *ground_create(const Config *config, const Ground *measure, GError **error);
/* Frees the matrix, once all candidates have been measured. */
void ground_settle(Ground *ground);
void ground_free(gpointer data);

/* The ground keeps it. NULL for a strategy without copies. */
const Shield *ground_shield(Ground *ground, const EsrSettings *settings);
/* Of the plain solve, stretched to the job's length. */
double ground_duration(const Ground *ground);
