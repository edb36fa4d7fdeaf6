/* The keys of esr_solver_set(). */
#pragma once

#include "runtime/settings.h"

typedef struct {
  EsrSettings settings;
  bool preconditioner_given, insists_on_solve;
  int symmetric; /* -1 leaves it to the method */
} Choices;

/* Returns false, and changes nothing, if there is no such key or value. */
bool options_set(Choices *chosen, const char *key, const char *value);
