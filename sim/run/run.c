#include "run/run.h"

#include "run/automatic_interval.h"
#include "run/engine_choice.h"

Result *analyse_run(const Scenario *scenario, const RunFiles *files, GError **error)
{
  /* A path that cannot be written shows before the simulation, and not after it. */
  g_autoptr(Draft) trace = NULL;
  g_autoptr(Draft) solution = NULL;
  if (files->solution && scenario->skeleton) {
    setting_error(scenario->config, "simulation", "mode", error,
                  "a skeleton computes no x for --solution; choose mode = fast");
    return NULL;
  }
  if ((files->trace && !(trace = draft_open(files->trace, error))) ||
      (files->solution && !(solution = draft_open(files->solution, error))))
    return NULL;
  g_autoptr(Problem) problem = problem_new(scenario, true);
  g_autoptr(Network) network = network_for(problem, error);
  g_autoptr(Solves) solves =
      network ? solves_run_with_interval(problem, network, scenario->settings, scenario_is_disturbed(scenario),
                                         trace ? trace->stream : NULL, error)
              : NULL;
  g_autoptr(Result) result = solves ? run_conclude(problem, solves, solution, files, error) : NULL;
  return result && (!trace || draft_commit(trace, error)) ? g_steal_pointer(&result) : NULL;
}
