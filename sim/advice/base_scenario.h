/* All of a scenario but its protection: the system, the machine and its failures. Candidates share one. */
#pragma once

#include "advice/application_checkpoints.h"
#include "advice/recovery_monte_carlo.h"
#include "advice/replacement_pace.h"

typedef struct {
  double time;
  int32_t iterations; /* 0 until it is measured */
  Status status;
  double slowdown;              /* an iteration after a replacement, over one before */
  double detour[FAILING_KINDS]; /* how much longer an iteration takes while a part is down that cuts nothing off */
  Pace pace;
  double restart_extra[LOSS_PATTERNS]; /* interpolation's, which stands for that of the restart after rebalancing */
  double node_bytes;                   /* on the fullest node */
  double partner_transfer;             /* of the application's state, by all nodes at once */
} PlainSolve;

/* Candidates with the same settings of the solver share these. */
typedef struct {
  EsrSettings solver;
  bool chooses_interval;
  Costs costs;
  char *refusal; /* why they could not be measured, or NULL */
} MeasuredCosts;

typedef struct BaseScenario {
  Scenario *scenario;
  Problem *problem; /* these two only until base_scenario_free_matrix() */
  Plan *plan;
  int64_t rows, nonzeros;
  FailureClasses *classes;
  FailureSampler working, idle;
  Coupling coupling;
  GPtrArray *coverages;
  Application application;
  const CopyCoverage *partners; /* of the application's checkpoints; NULL if it has no state, or only one node */
  PlainSolve plain;
  LIST(MeasuredCosts) measured;
  const struct BaseScenario *duration_from; /* the one whose plain solve takes the duration */
} BaseScenario;

/* Whether this is a key of the protection. */
bool is_protection_key(const Entry *entry, const void *unused);
/* Equal for two configurations on one base scenario. */
char *base_scenario_identity(const Config *config);

/* `duration_from` may be NULL, for this base scenario itself. */
BaseScenario *base_scenario_create(const Config *config, const BaseScenario *duration_from, GError **error);
/* Frees the matrix, once all candidates have been measured. */
void base_scenario_free_matrix(BaseScenario *base);
void base_scenario_free(gpointer data);

/* For one copy: by topology, if the job spans several domains. */
const Placement *base_scenario_safest_placement(const BaseScenario *base);
/* The base scenario keeps it. NULL for a strategy without copies. */
const CopyCoverage *base_scenario_coverage(BaseScenario *base, const EsrSettings *settings);
/* Of the job without protection and failures. */
double base_scenario_duration(const BaseScenario *base);
/* The plain time of one of its solves, which is all of it unless they are repeated. */
double base_scenario_solve_time(const BaseScenario *base);
/* What it costs if every loss takes the solve under way, as a share of the time. */
double base_scenario_solve_at_risk(const BaseScenario *base);
