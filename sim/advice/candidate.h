/* One way to protect the job: its solver, and the application around that. */
#pragma once

#include "advice/base_scenario.h"

typedef struct {
  BaseScenario *base;
  Config *config;
  NamedTexts settings; /* what sets it apart */
  EsrSettings solver;
  bool chooses_interval, requeues;
  const CopyCoverage *coverage;
  int64_t memory; /* for the solver's protection, on the fullest node */
  Keeping keeping;
  bool chooses_keeping;
  double application_interval; /* 0 for the best */
  Costs costs;
  char *refusal; /* why it could not be measured, or NULL */
  RuntimeEstimate estimate;
} Candidate;

Candidate *candidate_create(BaseScenario *base, const Config *config, NamedTexts settings, GError **error);
void candidate_free(gpointer data);
/* "esrp, φ = 2, ring" */
char *candidate_label(NamedTexts settings);
/* Without what a search chooses for the solver: "esrp, application: memory" */
char *candidate_short_label(const Candidate *candidate);
/* Whether a loss can leave it anything of a solve. */
bool candidate_protects_solver(const Candidate *candidate);
/* Gives a setting another value, or adds it. */
void candidate_set(Candidate *candidate, const char *name, const char *value);

/* The rest need its costs. */
CheckpointCosts candidate_checkpoint_costs(const Candidate *candidate);
/* All that its fullest node holds, and whether the platform's nodes have that. */
double candidate_node_bytes(const Candidate *candidate);
bool candidate_fits(const Candidate *candidate);
/* Whether a search tries this for the application. */
bool candidate_may_keep(const Candidate *candidate, Keeping keeping);
/* The same candidate with that. */
Candidate *candidate_keeping(const Candidate *candidate, Keeping keeping);
/* Chooses the application's checkpoints if they are open, and gives it its estimate. */
void candidate_settle(Candidate *candidate);
