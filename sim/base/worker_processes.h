/* Tasks that each run in a process of their own, since a process can hold only one simulation. */
#pragma once

#include "base/error.h"

typedef struct {
  const char *label, *noun; /* for the progress bar */
  guint count;
  /* In the worker, which ends right after it. */
  bool (*work)(void *data, guint task, GError **error);
  /* In the caller, with the last words and the exit status of a worker that failed. False ends all. */
  bool (*failed)(void *data, guint task, const char *message, int status, GError **error);
  void *data;
} Tasks;

/* Starts them in order, with up to `jobs` at once. */
bool workers_run(const Tasks *tasks, int jobs, GError **error);
