#include "advice/parallel_cost_measurements.h"

#include "advice/choose_test_failures.h"
#include "advice/measure_costs.h"
#include "base/thread_pool.h"
#include "base/worker_processes.h"
#include "resilience/strategy.h"

#include <errno.h>
#include <math.h>
#include <sys/mman.h>

/* The last two are for a candidate. */
typedef enum {
  TASK_PLAIN,
  TASK_SLOWDOWN,
  TASK_PACE,
  TASK_TRANSFER,
  TASK_RESTART,
  TASK_DETOUR,
  TASK_EXTRA,
  TASK_COSTS
} TaskKind;
/* If the most replacements slow an iteration by less, fewer are not timed. */
static const double noticeable = 0.002;

typedef struct {
  TaskKind kind;
  guint candidate;
  const FailureClass *failure;
  int index, draw; /* of a pattern of losses, or of a point of the pace */
} Task;

/* Workers write here, each to members of its own. */
typedef struct {
  PlainSolve plain;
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

static bool run_slowdown(CostSetup setup, const Coupling *coupling, PlainSolve *plain, GError **error)
{
  g_auto(NodeSet) one = node_set_make(setup.scenario->nodes);
  node_set_add(&one, one.job / 2);
  Costs costs = {0};
  const bool measured = measure_costs(setup, coupling, (NodeSet[TIMED_LOSSES]){one}, &costs, error);
  plain->slowdown = measured ? costs.slowdown : 1;
  plain->pace.plain_time = costs.period;
  return measured;
}

static bool run_base_task(const BaseScenario *base, Task task, CostSetup setup, PlainSolve *plain, GError **error)
{
  switch (task.kind) {
  case TASK_SLOWDOWN:
    return run_slowdown(setup, &base->coupling, plain, error);
  case TASK_PACE:
    pace_move_job(setup.scenario, &base->working, plain->pace.replaced[task.index], task.draw);
    return measure_period(setup, &plain->pace.time[task.index][task.draw], error);
  case TASK_TRANSFER:
    return measure_transfer(setup, &base->partners->sets, base->application.state, &plain->partner_transfer, error);
  case TASK_RESTART:
    return measure_extra(setup, loss_pattern(task.index), &plain->restart_extra[task.index], error);
  case TASK_DETOUR:
    return measure_detour(setup, task.failure, &plain->detour[task.failure->kind], error);
  default:
    return measure_plain_solve(setup, plain, error);
  }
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
  const Replacement replacement = list->base->scenario->replacement;
  scenario_set_replacement(setup.scenario, replacement == REPLACE_REBALANCE && !setup.scenario->settings.rebalance
                                               ? REPLACE_IN_PLACE
                                               : replacement);
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    setup.scenario->random.mtbf[kind] = 0;
  if (!candidate)
    return run_base_task(list->base, task, setup, &list->readings->plain, error);
  Costs *costs = &list->readings->costs[task.candidate];
  if (task.kind == TASK_COSTS)
    return run_costs(candidate, setup, costs, error);
  return measure_extra(setup, loss_pattern(task.index), &costs->extra[task.index], error);
}

static bool failed(void *data, guint index, const char *message, int status, GError **error)
{
  const TaskList *list = data;
  const Task task = list->tasks.at[index];
  if (task.kind == TASK_PLAIN || task.kind == TASK_TRANSFER || task.kind == TASK_RESTART || status == EXIT_INTERNAL) {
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

static void list_pace_tasks(TaskList *list, int from, int to)
{
  for (int point = MAX(from, 0); point < to; point++)
    for (int draw = 0; draw < list->readings->plain.pace.draws; draw++)
      *LIST_ADD(list->tasks) = (Task){TASK_PACE, .index = point, .draw = draw};
}

static void list_base_tasks(TaskList *list)
{
  const BaseScenario *base = list->base;
  Pace *pace = &list->readings->plain.pace;
  *pace = pace_plan(base->scenario, &base->working, setting_real(base->scenario->config, "advice", "duration"));
  const FailureClasses *classes = base->classes;
  *LIST_ADD(list->tasks) = (Task){.kind = TASK_PLAIN};
  *LIST_ADD(list->tasks) = (Task){.kind = TASK_SLOWDOWN};
  list_pace_tasks(list, pace->points - 1, pace->points);
  const EsrSettings *settings = &base->scenario->settings;
  for (int k = 0; settings->rebalance && precond_follows_partition(settings->preconditioner) && k < LOSS_PATTERNS; k++)
    *LIST_ADD(list->tasks) = (Task){TASK_RESTART, .index = k};
  if (base->partners)
    *LIST_ADD(list->tasks) = (Task){.kind = TASK_TRANSFER};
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
      *LIST_ADD(list->tasks) = (Task){TASK_EXTRA, k, .index = pattern};
    if (strategy_recovers(strategy))
      *LIST_ADD(list->tasks) = (Task){TASK_COSTS, .candidate = k};
  }
}

static bool run_tasks(TaskList *list, int jobs, GError **error)
{
  const bool done =
      list->tasks.count == 0 ||
      workers_run(&(Tasks){"measuring", "simulation", list->tasks.count, work, failed, list}, jobs, error);
  list->tasks.count = 0;
  return done;
}

static bool run_all_tasks(TaskList *list, int jobs, GError **error)
{
  const PlainSolve *plain = &list->readings->plain;
  const bool is_first = plain->iterations == 0;
  if (is_first)
    list_base_tasks(list);
  list_candidate_tasks(list);
  if (!run_tasks(list, jobs, error))
    return false;
  if (is_first && fabs(pace_slowdown(&plain->pace, 1, INFINITY) - 1) > noticeable)
    list_pace_tasks(list, 0, plain->pace.points - 1);
  return run_tasks(list, jobs, error);
}

static MeasuredCosts *find_measured(const BaseScenario *base, const Candidate *candidate)
{
  const EsrSettings *b = &candidate->solver;
  for (MeasuredCosts *known = base->measured.at; known < base->measured.at + base->measured.count; known++) {
    const EsrSettings *a = &known->solver;
    if (a->strategy == b->strategy && a->copies == b->copies && a->placement == b->placement &&
        a->interval == b->interval && a->checkpoint_to_storage == b->checkpoint_to_storage && a->lean == b->lean &&
        a->accumulate == b->accumulate && known->chooses_interval == candidate->chooses_interval)
      return known;
  }
  return NULL;
}

/* Those whose costs are not known yet, each once. A job that only ever starts again has none. */
static GPtrArray *reserve_costs(BaseScenario *base, const GPtrArray *candidates)
{
  GPtrArray *unknown = g_ptr_array_new();
  for (guint k = 0; k < candidates->len; k++) {
    Candidate *candidate = candidates->pdata[k];
    if (find_measured(base, candidate) || (candidate->requeues && !strategy_stores(candidate->solver.strategy)))
      continue;
    *LIST_ADD(base->measured) = (MeasuredCosts){candidate->solver, .chooses_interval = candidate->chooses_interval};
    g_ptr_array_add(unknown, candidate);
  }
  return unknown;
}

static void settle(int index, void *data)
{
  Candidate *candidate = ((const GPtrArray *)data)->pdata[index];
  const MeasuredCosts *known = find_measured(candidate->base, candidate);
  candidate->costs = known ? known->costs : (Costs){0};
  if (strategy_stores(candidate->solver.strategy) && settings_resume_from_x(&candidate->solver))
    memcpy(candidate->costs.extra, candidate->base->plain.restart_extra, sizeof candidate->costs.extra);
  candidate->refusal = known ? g_strdup(known->refusal) : NULL;
  if (!candidate->refusal)
    candidate_settle(candidate);
}

bool measurement_tasks_run(BaseScenario *base, GPtrArray *candidates, int jobs, GError **error)
{
  g_autoptr(GPtrArray) unknown = reserve_costs(base, candidates);
  const size_t bytes = sizeof(Readings) + unknown->len * sizeof(Costs);
  TaskList list = {base, unknown, {0}, mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)};
  if (list.readings == MAP_FAILED)
    return FAILED(error, "cannot share memory with the workers: %s", g_strerror(errno));
  list.readings->plain = base->plain;
  const bool done = run_all_tasks(&list, jobs, error);
  base->plain = list.readings->plain;
  for (guint k = 0; k < unknown->len; k++) {
    Candidate *candidate = unknown->pdata[k];
    MeasuredCosts *known = find_measured(base, candidate);
    known->costs = list.readings->costs[k];
    known->refusal = g_steal_pointer(&candidate->refusal);
  }
  munmap(list.readings, bytes);
  g_free(list.tasks.at);
  ThreadPool *threads = thread_pool_create(thread_pool_default_size());
  thread_pool_run(threads, done ? (int)candidates->len : 0, settle, candidates);
  thread_pool_destroy(threads);
  return done;
}
