/* What a user chooses, and the tables of the choices. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Method Method;
typedef struct PrecondType PrecondType;
typedef struct Strategy Strategy;
typedef struct Placement Placement;

typedef struct {
  const Method *method;
  const PrecondType *preconditioner;
  const Strategy *strategy;
  const Placement *placement;
  double tolerance;
  int32_t max_iterations;
  double omega;
  int copies;
  int32_t interval;
  bool checkpoint_to_storage;
  double inner_tolerance;
  bool inner_incomplete; /* inner solves use IC(0) blocks instead of exact ones */
} EsrSettings;

typedef enum { ESR_METHODS, ESR_PRECONDITIONERS, ESR_STRATEGIES, ESR_PLACEMENTS } EsrChoice;

EsrSettings settings_default(void);
/* The name in a table's row, or NULL past its end. */
const char *settings_choice_name(EsrChoice choice, int index);
/* Returns false for an unknown name. */
bool settings_choose(EsrSettings *settings, EsrChoice choice, const char *name);

/* Whether copies of anything go to other ranks. */
bool settings_use_copies(const EsrSettings *settings);
/* Returns false, with a sentence in `why`, for choices that do not go together on such a matrix. */
bool settings_check(const EsrSettings *settings, bool symmetric, char *why, size_t size);
