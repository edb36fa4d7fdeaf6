/* A scenario's three solves, for real. */
#include "real_mpi/commands.h"

#include "mpi/ulfm_calls.h"
#include "real_mpi/solve_with_kills.h"
#include "resilience/strategy.h"
#include "run/run.h"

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
  if (scenario->skeleton)
    return BAD_SETTING(config, "simulation", "mode", error, "real processes do the arithmetic; leave this out");
  if (scenario->ranks > processes)
    return BAD_SETTING(config, "job", "nodes", error,
                       "the job has %d ranks, but only %d process%s started; change this or mpirun -n", scenario->ranks,
                       processes, processes > 1 ? "es were" : " was");
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++) {
    g_autofree char *key = g_strconcat(failing_names[kind], "-mtbf", NULL);
    if (setting_given(config, "random", key))
      return BAD_SETTING(config, "random", key, error,
                         "real processes have no common clock; use [failure] with iteration or progress");
  }
  if (scenario->replacement == REPLACE_REQUEUE)
    return BAD_SETTING(config, "resilience", "replacement", error, "only the simulator has a queue; use in-place");
  if (scenario->replacement == REPLACE_REBALANCE)
    return BAD_SETTING(config, "resilience", "replacement", error,
                       "here a process takes over each lost rank; use in-place, or libesr in a program of your own");
  if (strategy_uses_storage(&scenario->settings))
    return BAD_SETTING(config, "resilience", "checkpoint", error, "only the simulator has a storage; use memory");
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *header = config->entries->pdata[k];
    if (!*header->key && section_is_event(header->section) && !check_event(scenario, header, error))
      return false;
  }
  return true;
}

/* What a result needs of the two solves without failures. */
typedef struct {
  Timeline reference, undisturbed; /* only their times */
  Solution solution;               /* only the reference's facts */
  int32_t iterations;              /* the undisturbed one's */
} Baselines;

/* Returns the last solve, which has the failures injected. */
static RealSolve solve_all(const Problem *problem, MPI_Comm job, Baselines *baselines)
{
  const Scenario *scenario = problem->scenario;
  EsrSettings plain = scenario->settings;
  plain.strategy = &strategy_none;
  RealSolve solve = real_solve(problem, &plain, -1, job);
  baselines->reference.time = solve.timeline->time;
  baselines->solution.facts = solve.solution->facts;
  if (strategy_stores(scenario->settings.strategy)) {
    real_solve_clear(&solve);
    solve = real_solve(problem, &scenario->settings, -1, job);
  }
  baselines->undisturbed.time = solve.timeline->time;
  baselines->iterations = solve.solution->facts.result.iterations;
  if (scenario_is_disturbed(scenario)) {
    real_solve_clear(&solve);
    solve = real_solve(problem, &scenario->settings, baselines->iterations, job);
  }
  return solve;
}

/* The means over all attempts at a recovery. */
static void tell_delays(const RealSolve *killed, int spares, Result *result)
{
  RunResult *run = &result->run;
  const bool unreplaced = killed->solution->facts.result.fault.kind == FAULT_NO_REPLACEMENT;
  const Injector *injector = killed->timeline->injector;
  const double losses = injector->losses->len;
  if (losses > 0)
    named_texts_add(&run->measured, "resilience.detection-delay",
                    units_show(run->time.recovery.detection / losses, UNIT_TIME).text);
  if (losses > unreplaced)
    named_texts_add(&run->measured, "resilience.respawn-delay",
                    units_show(run->time.recovery.respawn / losses, UNIT_TIME).text);
  if (losses > 0 && injector->scenario->replacement != REPLACE_SPARE)
    warnings_add(&result->warnings, "spares-used",
                 "under --kill, spare processes take over whatever [resilience] replacement says; the nodes that are "
                 "named are the scenario's");
  if (unreplaced && losses > 0 && !((const Loss *)injector->losses->pdata[injector->losses->len - 1])->exhausted) {
    g_free(run->message);
    g_clear_pointer(&run->remedy, g_free);
    run->message = g_strdup_printf("more ranks died than mpirun -n leaves processes for: it leaves %d spare%s", spares,
                                   spares == 1 ? "" : "s");
  }
}

/* Only the first process returns a result. */
static Result *conclude(Problem *problem, const Baselines *baselines, const RealSolve *actual, const char *path,
                        GError **error)
{
  g_autoptr(Draft) solution = NULL;
  if (process_index(processes_all()) > 0 || (path && (solution = draft_open(path, error)) == NULL))
    return NULL;
  const Solves solves = {.reference = &baselines->reference,
                         .undisturbed = &baselines->undisturbed,
                         .actual = actual->timeline,
                         .reference_solution = baselines->solution,
                         .solution = actual->solution,
                         .settings = problem->scenario->settings,
                         .engine = ENGINE_REAL};
  return run_conclude(problem, &solves, solution, &(RunFiles){0}, error);
}

static bool can_write(const char *path, GError **error)
{
  g_autoptr(Draft) draft = draft_open(path, error);
  return draft != NULL;
}

ExitStatus real_run(const Options *options, GError **error)
{
  processes_start();
  const int index = process_index(processes_all()), processes = process_count(processes_all());
  const bool able = !options->kill || !ulfm_missing() || BAD_INPUT(error, "--kill: %s", ulfm_missing());
  g_autoptr(Scenario) scenario = able ? read_scenario(options, error) : NULL;
  if (!processes_agree(scenario && check_scenario(scenario, error), error) || !scenario)
    return EXIT_BAD_INPUT;
  scenario->detection_delay = scenario->respawn_delay = 0; /* they are measured */
  const bool works = index < scenario->ranks;
  g_autoptr(Problem) problem = problem_new(scenario, true);
  const bool writable = index > 0 || !options->solution || can_write(options->solution, error);
  if (!processes_agree(writable && ((!works && !options->kill) || problem_load(problem, error)), error))
    return EXIT_BAD_INPUT;
  MPI_Comm job = MPI_COMM_NULL;
  MPI_Comm_split(processes_all(), works, index, &job);
  Baselines baselines = {0};
  g_auto(RealSolve) injected = works ? solve_all(problem, job, &baselines) : (RealSolve){0};
  MPI_Comm_free(&job);
  g_auto(RealSolve) killed = {0};
  if (options->kill) {
    processes_rest(processes_all());
    MPI_Bcast(&baselines, sizeof baselines, MPI_BYTE, 0, processes_all());
    if (!killing_solve(problem, &injected, baselines.iterations, &killed, error))
      return EXIT_BAD_INPUT;
  }
  g_autoptr(Result) result =
      conclude(problem, &baselines, options->kill ? &killed : &injected, options->solution, error);
  if (result && options->kill)
    tell_delays(&killed, processes - scenario->ranks, result);
  return deliver(options, result, error);
}
