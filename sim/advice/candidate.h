/* One way to protect the job. */
#pragma once

#include "advice/base_scenario.h"

typedef struct {
  BaseScenario *base;
  Config *config;
  NamedTexts settings; /* what sets it apart */
  EsrSettings solver;
  bool chooses_interval;
  const CopyCoverage *coverage;
  int64_t memory; /* for its protection, on the fullest node */
  Costs costs;
  char *refusal; /* why it could not be measured, or NULL */
  RuntimeEstimate estimate;
} Candidate;

Candidate *candidate_create(BaseScenario *base, const Config *config, NamedTexts settings, GError **error);
void candidate_free(gpointer data);
/* "esrp, φ = 2, ring" */
char *candidate_label(NamedTexts settings);

/* These need its costs, and take a factor on all failure rates. The interval is 0 for a strategy that has none. */
int32_t candidate_interval(const Candidate *candidate, double scale);
RuntimeEstimate candidate_estimate(const Candidate *candidate, double scale, bool rough);
