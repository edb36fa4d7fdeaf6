#include "advice/parallel_cost_measurements.h"

#include "advice/choose_test_failures.h"
#include "advice/measure_costs.h"
#include "base/worker_processes.h"
#include "resilience/strategy.h"

#include <errno.h>
#include <sys/mman.h>

typedef enum { TASK_BASELINE, TASK_PACE, TASK_DETOUR, TASK_EXTRA, TASK_COSTS } TaskKind;

typedef struct {
  TaskKind kind;
  guint candidate;
  const FailureClass *failure;
  int pattern;
} Task;

/* Workers write here, each to members of its own. */
typedef struct {
  Baseline baseline;
  Costs costs[];
} Readings;

typedef struct {
  BaseScenario *base;
  const GPtrArray *candidates;
  LIST(Task) tasks;
  Readings *readings;
} TaskList;

static bool run_costs(const Candidate *candidate, CostSetup setup, Costs *costs, GError **error)
{
  NodeSet lost_sets[TIMED_LOSSES];
  for (int k = 0; k < TIMED_LOSSES; k++)
    lost_sets[k] = node_set_make(setup.scenario->nodes);
  losses_to_time(candidate, lost_sets);
  const bool measured = measure_costs(setup, &candidate->base->coupling, lost_sets, costs, error);
  for (int k = 0; k < TIMED_LOSSES; k++)
    node_set_clear(&lost_sets[k]);
  return measured;
}

static bool run_pace(CostSetup setup, const Coupling *coupling, double *slowdown, GError **error)
{
  g_auto(NodeSet) one = node_set_make(setup.scenario->nodes);
  node_set_add(&one, one.job / 2);
  Costs costs = {0};
  const bool measured = measure_costs(setup, coupling, (NodeSet[TIMED_LOSSES]){one}, &costs, error);
  *slowdown = measured ? costs.slowdown : 1;
  return measured;
}

static bool work(void *data, guint index, GError **error)
{
  const TaskList *list = data;
  const Task task = list->tasks.at[index];
  const Candidate *candidate = task.kind > TASK_DETOUR ? list->candidates->pdata[task.candidate] : NULL;
  const CostSetup setup = {candidate ? scenario_create(candidate->config, error) : list->base->scenario,
                           list->base->problem};
  if (!setup.scenario)
    return false;
  setup.problem->scenario = setup.scenario;
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    setup.scenario->random.mtbf[kind] = 0;
  if (task.kind == TASK_PACE)
    return run_pace(setup, &list->base->coupling, &list->readings->baseline.slowdown, error);
  if (!candidate)
    return task.failure
               ? measure_detour(setup, task.failure, &list->readings->baseline.detour[task.failure->kind], error)
               : measure_baseline(setup, &list->readings->baseline, error);
  Costs *costs = &list->readings->costs[task.candidate];
  if (task.kind == TASK_COSTS)
    return run_costs(candidate, setup, costs, error);
  return measure_extra(setup, loss_pattern(task.pattern), &costs->extra[task.pattern], error);
}

static bool failed(void *data, guint index, const char *message, int status, GError **error)
{
  const TaskList *list = data;
  const Task task = list->tasks.at[index];
  if (task.kind == TASK_BASELINE || status == EXIT_INTERNAL) {
    error_set(error, (ExitStatus)status, "%s", message);
    return false;
  }
  Candidate *candidate = task.kind > TASK_DETOUR ? list->candidates->pdata[task.candidate] : NULL;
  if (candidate && (!candidate->refusal || task.kind == TASK_COSTS)) {
    g_free(candidate->refusal);
    candidate->refusal = g_strdup(message);
  }
  return true;
}

static void list_base_tasks(TaskList *list)
{
  const FailureClasses *classes = list->base->classes;
  *LIST_ADD(list->tasks) = (Task){.kind = TASK_BASELINE};
  *LIST_ADD(list->tasks) = (Task){.kind = TASK_PACE};
  for (Failing kind = FAILING_SWITCH; kind <= FAILING_CABLE; kind++) {
    const FailureClass *likeliest = NULL;
    for (const FailureClass *failure = classes->failures.at; failure < classes->failures.at + classes->failures.count;
         failure++)
      if (failure->kind == kind && failure->size + failure->spares == 0 &&
          (!likeliest || failure->rate > likeliest->rate))
        likeliest = failure;
    if (likeliest)
      *LIST_ADD(list->tasks) = (Task){TASK_DETOUR, .failure = likeliest};
  }
}

static void list_candidate_tasks(TaskList *list)
{
  for (guint k = 0; k < list->candidates->len; k++) {
    const Strategy *strategy = ((const Candidate *)list->candidates->pdata[k])->solver.strategy;
    for (int pattern = 0; strategy->resumes == RESUMES_FROM_X && pattern < LOSS_PATTERNS; pattern++)
      *LIST_ADD(list->tasks) = (Task){TASK_EXTRA, k, .pattern = pattern};
    if (strategy_recovers(strategy))
      *LIST_ADD(list->tasks) = (Task){TASK_COSTS, .candidate = k};
  }
}

bool measurement_tasks_run(BaseScenario *base, const GPtrArray *candidates, int jobs, GError **error)
{
  const size_t bytes = sizeof(Readings) + candidates->len * sizeof(Costs);
  TaskList list = {base, candidates, {0}, mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)};
  if (list.readings == MAP_FAILED)
    return FAILED(error, "cannot share memory with the workers: %s", g_strerror(errno));
  list.readings->baseline = base->baseline;
  if (base->baseline.iterations == 0)
    list_base_tasks(&list);
  list_candidate_tasks(&list);
  const bool done =
      workers_run(&(Tasks){"measuring", "simulation", list.tasks.count, work, failed, &list}, jobs, error);
  base->baseline = list.readings->baseline;
  for (guint k = 0; done && k < candidates->len; k++) {
    Candidate *candidate = candidates->pdata[k];
    candidate->costs = list.readings->costs[k];
    if (!candidate->refusal)
      candidate->estimate = candidate_estimate(candidate, 1, false);
  }
  munmap(list.readings, bytes);
  g_free(list.tasks.at);
  return done;
}
