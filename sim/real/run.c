/* A scenario's three solves, for real. */
#include "real/commands.h"

#include "analysis/analysis.h"
#include "real/real_solve.h"
#include "resilience/strategy.h"

static bool check_event(const Scenario *scenario, const Entry *header, GError **error)
{
  const Config *config = scenario->config;
  const Entry *time = setting_given(config, header->section, "time"),
              *factor = setting_given(config, header->section, "factor");
  g_autofree char *step = setting_choice(config, header->section, "step");
  if (factor)
    return BAD_ENTRY(factor, error, "a real machine cannot be slowed down");
  if (time)
    return BAD_ENTRY(time, error, "real processes have no common clock; use iteration or progress");
  return !g_str_equal(step, "inner-solve") ||
         BAD_SETTING(config, header->section, "step", error,
                     "on real processes nothing strikes inside the inner solve; use rebuild or restore");
}

static bool check_scenario(const Scenario *scenario, GError **error)
{
  const Config *config = scenario->config;
  const int processes = process_count(MPI_COMM_WORLD);
  if (scenario->ranks > processes)
    return BAD_SETTING(config, "job", "nodes", error,
                       "the job has %d ranks, but only %d process%s started; change this or mpirun -n", scenario->ranks,
                       processes, processes > 1 ? "es were" : " was");
  for (const char *const *key = (const char *const[]){"node-mtbf", "switch-mtbf", NULL}; *key; key++)
    if (setting_given(config, "random", *key))
      return BAD_SETTING(config, "random", *key, error,
                         "real processes have no common clock; use [failure] with iteration or progress");
  if (scenario->settings.strategy == &strategy_checkpoint && scenario->settings.checkpoint_to_storage)
    return BAD_SETTING(config, "resilience", "checkpoint", error, "only the simulator has a storage; use memory");
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *header = config->entries->pdata[k];
    if (!*header->key && section_is_event(header->section) && !check_event(scenario, header, error))
      return false;
  }
  return true;
}

/* Only the first process returns a result. */
static Result *solve_all(Problem *problem, MPI_Comm job, Draft *solution, GError **error)
{
  const Scenario *scenario = problem->scenario;
  const bool protects = scenario->settings.strategy->slots != NULL, disturbed = scenario_is_disturbed(scenario);
  EsrSettings plain = scenario->settings;
  plain.strategy = &strategy_none;
  g_auto(RealSolve) reference = real_solve(problem, &plain, -1, job);
  g_auto(RealSolve) protected = protects ? real_solve(problem, &scenario->settings, -1, job) : (RealSolve){0};
  const RealSolve *undisturbed = protects ? &protected : &reference;
  g_auto(RealSolve) struck =
      disturbed ? real_solve(problem, &scenario->settings, undisturbed->solution->facts.result.iterations, job)
                : (RealSolve){0};
  const RealSolve *actual = disturbed ? &struck : undisturbed;
  const Solves solves = {.reference = reference.timeline,
                         .undisturbed = undisturbed->timeline,
                         .actual = actual->timeline,
                         .reference_solution = {.facts = reference.solution->facts},
                         .solution = actual->solution,
                         .settings = scenario->settings,
                         .engine = ENGINE_REAL};
  return process_index(job) == 0 ? run_conclude(problem, &solves, solution, &(RunFiles){0}, error) : NULL;
}

ExitStatus real_run(const Options *options, GError **error)
{
  processes_start();
  const int index = process_index(MPI_COMM_WORLD);
  g_autoptr(Scenario) scenario = read_scenario(options, error);
  if (!processes_agree(scenario && check_scenario(scenario, error), error) || !scenario)
    return EXIT_BAD_INPUT;
  scenario->detection_delay = scenario->respawn_delay = 0; /* an injected failure has neither */
  const bool works = index < scenario->ranks;
  g_autoptr(Problem) problem = problem_new(scenario, true);
  g_autoptr(Draft) solution = NULL;
  const bool writable = index > 0 || !options->solution || (solution = draft_open(options->solution, error)) != NULL;
  if (!processes_agree(writable && (!works || problem_load(problem, error)), error))
    return EXIT_BAD_INPUT;
  MPI_Comm job = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, works, index, &job);
  g_autoptr(Result) result = works ? solve_all(problem, job, solution, error) : NULL;
  MPI_Comm_free(&job);
  return deliver(options, result, error);
}
