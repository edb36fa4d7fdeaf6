/* Which protection suits a job of a given duration. docs/advice.md has the method. */
#pragma once

#include "config/ini_file.h"
#include "result/result.h"

/* A candidate as [sweep] lists it. */
typedef struct {
  Config *config;
  NamedTexts settings;
} Proposal;

typedef LIST(Proposal) Proposals;

/* Without proposals, it searches. `winner` gets the best candidate as a scenario. */
Result *advise(const Config *config, Proposals proposals, int jobs, char **winner, GError **error);
