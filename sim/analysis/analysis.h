/* What run, plan and validate find out. A process can do only one of them, once. */
#pragma once

#include "analysis/engine_choice.h"
#include "analysis/plan.h"
#include "analysis/solves.h"
#include "base/files.h"

/* Any of these may be NULL. */
typedef struct {
  const char *solution, *trace, *replay;
  const char *directory; /* for what a report needs besides the result */
} RunFiles;

Result *analyse_run(const Scenario *scenario, const RunFiles *files, GError **error);
/* The result of solves, whether simulated or real. Also writes the solution, if that is not NULL, and the files but for
 * the trace. */
Result *run_conclude(Problem *problem, const Solves *solves, Draft *solution, const RunFiles *files, GError **error);
Result *analyse_plan(const Scenario *scenario, GError **error);
Result *analyse_validation(const Scenario *scenario, GError **error);
/* Also fills in the figures of routes that only SimGrid knows. */
Result *analyse_platform(Platform *platform, GError **error);

/* Shared between the files of this folder. */
Result *result_for(ResultKind kind, const Scenario *scenario, int64_t rows, int64_t nonzeros);
/* The status that a solve has earned. */
Status solution_status(const Solution *solution, double tolerance);
/* Warns of what the status alone does not tell, and explains `inaccurate`. */
void run_judge_answer(const Solves *solves, Result *result);
/* Explains any other outcome but convergence, in `message`, `lost_rows` and `remedy`. */
bool run_diagnose(Problem *problem, const Solves *solves, RunResult *run, GError **error);
/* Settings under which the losses of this run, and the scenario's later ones, are survived. NULL if none are known. */
char *remedy_find(const Plan *plan, const Solves *solves);
/* The residual histories, the traffic and the final state of the machine. */
Result *run_details(const Solves *solves);
/* The scenario with the failures that were drawn in the place of [random]. */
char *run_replay(const Solves *solves);
/* "nodes 3,64-66, leaf:8 and link leaf:3-spine:1" */
char *event_describe(const Platform *platform, const Event *event);
