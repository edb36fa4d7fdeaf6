#include "fit/job_at_size.h"

#include "base/array.h"
#include "config/solver_settings.h"
#include "direct/engine.h"
#include "methods/method_common.h"
#include "run/reference_and_protected_solves.h"

#include <math.h>

/* The iterations before the first are unlike the rest. Under noise, each of the timed ones is simulated. */
enum { FIRST_TIMED = 2, TIMED = 5, TIMED_UNDER_NOISE = 12 };

void job_at_size_free(gpointer data)
{
  JobAtSize *job = data;
  g_clear_pointer(&job->problem, problem_free);
  g_clear_pointer(&job->scenario, scenario_free);
  g_free(job);
}

/* A grid of boxes that belongs to a job of another size is left to esrsim. */
static void drop_unless_of(Config *config, const char *key, int32_t boxes)
{
  const Entry *entry = setting_given(config, "problem", key);
  g_autofree char *lower = g_ascii_strdown(entry ? entry->value : "", -1), *name = g_strconcat("problem.", key, NULL);
  g_auto(GStrv) counts = g_strsplit(lower, "x", -1);
  double product = 1;
  for (GStrv count = counts; *count; count++)
    product *= g_ascii_strtod(*count, NULL);
  if (entry && product > 0 && product != boxes)
    config_set(config, name, g_str_equal(key, "node-grid") ? "auto" : "", config->path, ".", NULL);
}

static bool take_sizes_of_hpcg(Config *config, MeasuredSolve run, GError **error)
{
  const char *matrix = setting_text(config, "problem", "matrix");
  if (!matrix || g_ascii_strncasecmp(matrix, "hpcg:", 5) != 0 ||
      solver_settings_read(config).preconditioner->holds != HOLDS_GRIDS)
    return BAD_INPUT(error, "HPCG's job has matrix = hpcg:N and preconditioner = multigrid, but %s has another",
                     config->path);
  g_autofree char *box = triple_text(run.box, 3), *own = g_strconcat("hpcg:", box, NULL);
  g_autofree char *grid = run.process_grid.at[0] > 0 ? triple_text(run.process_grid, 3) : g_strdup("");
  config_set(config, "problem.matrix", own, run.place, ".", NULL);
  config_set(config, "problem.size", "per-rank", run.place, ".", NULL);
  config_set(config, "problem.process-grid", grid, run.place, ".", NULL);
  return true;
}

static EsrSettings settings_of(const JobAtSize *job)
{
  EsrSettings settings = job->scenario->settings;
  settings.iterations =
      (FIRST_TIMED + (job->scenario->platform->noise ? TIMED_UNDER_NOISE : TIMED) + 1) * method_stride(settings.method);
  return settings;
}

static void add_step(const Scenario *scenario, const Step *step, Workload *nodes)
{
  const double share = 1.0 / scenario->ranks_per_node / method_stride(scenario->settings.method);
  const Team team =
      team_of(NULL, scenario->ranks, scenario->platform->messaging.node_first ? scenario->ranks_per_node : 1);
  for (int rank = 0; rank < scenario->ranks; rank++) {
    const Call call = step_call(step, rank, true);
    Workload *node = &nodes[rank / scenario->ranks_per_node];
    node->work = work_sum(node->work, work_times(share, work_sum(call.work, call.meanwhile)));
    node->held = fmax(node->held, call.held);
    node->messages += share * call.send_count;
    node->reductions += share * call_ends_reduction(call.kind);
    node->rounds +=
        share * call_ends_reduction(call.kind) * (team.rounds + 2 * (team.surplus > 0) + 2 * ceil(log2(team.group)));
  }
}

static Workload count_workload(const JobAtSize *job, Recording *recording)
{
  g_autofree Workload *nodes = g_new0(Workload, (size_t)job->scenario->nodes);
  EsrMark mark = {0};
  for (const Step *step = NULL; (step = recording_peek(recording, &mark)) != NULL; recording_advance(recording, NULL))
    if (mark.iteration == FIRST_TIMED * method_stride(job->scenario->settings.method))
      add_step(job->scenario, step, nodes);
  Workload most = nodes[0];
  for (int32_t node = 1; node < job->scenario->nodes; node++)
    most = nodes[node].work.memory_bytes > most.work.memory_bytes ? nodes[node] : most;
  return most;
}

static bool load(JobAtSize *job, const Config *base, const Result *result, GError **error)
{
  g_autoptr(Config) config = fit_config_for(base, result, job->run.nodes, job->run.ranks_per_node);
  drop_unless_of(config, "process-grid", job->run.ranks);
  drop_unless_of(config, "node-grid", job->run.ranks_per_node);
  if (job->run.box.at[0] > 0 && !take_sizes_of_hpcg(config, job->run, error))
    return false;
  if (solver_settings_read(config).preconditioner->holds != HOLDS_SPARSE_MATRIX)
    config_set(config, "simulation.mode", "skeleton", config->path, ".", NULL);
  config_set(config, "solver.iterations", "1", config->path, ".", NULL);
  config_set(config, "simulation.noise-samples", "1000", config->path, ".", NULL);
  if (!(job->scenario = scenario_create(config, error)))
    return false;
  job->problem = problem_new(job->scenario, true);
  const EsrSettings settings = settings_of(job);
  g_autoptr(Recording) recording = recording_open(job->problem, &settings, 0, error);
  if (!recording)
    return false;
  const EsrResult end = recording_solution(recording)->facts.result;
  job->load = count_workload(job, recording);
  return end.outcome == OUTCOME_COMPLETED ||
         BAD_INPUT(error, "the solve breaks down: %s", fault_describe(end.fault.kind));
}

JobAtSize *job_at_size_create(const Config *config, const Result *result, MeasuredSolve run, GError **error)
{
  JobAtSize *job = g_new(JobAtSize, 1);
  *job = (JobAtSize){.run = run};
  if (load(job, config, result, error))
    return job;
  g_prefix_error(error, "%s: ", run.place);
  job_at_size_free(job);
  return NULL;
}

double job_at_size_simulate(const JobAtSize *job)
{
  g_autoptr(Network) network = network_create(job->scenario, &engine_direct, NULL);
  g_autoptr(Solves) solves = solves_run(job->problem, network, settings_of(job), false, false, NULL, NULL);
  const GArray *reductions = solves->reference->reductions;
  const Sample *samples = ELEMENTS(reductions, Sample), last = samples[reductions->len - 1],
               first = samples[FIRST_TIMED];
  return (last.time - first.time) / (last.iteration - first.iteration);
}
