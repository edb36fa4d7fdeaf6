/* The command run: a scenario's solves, and the result that they make. A process can do this only once. */
#pragma once

#include "base/files.h"
#include "result/result.h"
#include "run/reference_and_protected_solves.h"

/* Any of these may be NULL. */
typedef struct {
  const char *solution, *trace, *replay;
  const char *directory; /* for what a report needs besides the result */
} RunFiles;

Result *analyse_run(const Scenario *scenario, const RunFiles *files, GError **error);
/* The result of solves, whether simulated or real. Also writes the solution, if that is not NULL, and the files but for
 * the trace. */
Result *run_conclude(Problem *problem, const Solves *solves, Draft *solution, const RunFiles *files, GError **error);
