/* The keys of esr_solver_set(). */
#pragma once

#include "runtime/boxes.h"
#include "runtime/settings.h"

typedef struct {
  EsrSettings settings;
  bool preconditioner_given, insists_on_solve;
  Boxes boxes;   /* zeros for what is not given */
  int symmetric; /* -1 leaves it to the method */
} Choices;

/* Returns false, and changes nothing, if there is no such key or value. */
bool options_set(Choices *chosen, const char *key, const char *value);
