/* A spare has seen no step, so it could not follow an injector. The losses are those of the injected solve instead, and
 * each strikes at its mark once the one before is repaired. */
#include "real_mpi/solve_with_kills.h"

#include "job/solve_loop.h"
#include "mpi/runtime_ulfm.h"

#include <signal.h>

/* A victim lives this long after the meeting, so that all others leave that before it fails. */
enum { GRACE_US = 20000 };

typedef struct {
  const Loss *loss;
  EsrMark mark;
  guint recovery;
} Strike;

/* What a process has measured of one. */
typedef struct {
  double began, time[RECOVERY_PARTS];
} Timing;

typedef struct {
  UlfmRuntime ulfm;
  LocalJob *job; /* its roster follows the losses, and its x gets this rank's rows */
  LIST(Strike) strikes;
  Timing *timings;
  Timing *open; /* until the solve goes on */
  RecoveryPart part;
  double part_began, ended;
  EsrPhase phase;
} Killing;

/* Up to the loss that finds no spare, if there is one. Returns how many processes die. */
static int plan_strikes(Killing *killing, Injector *injector, const GArray *steps, int spares)
{
  int deaths = 0;
  for (guint k = 0; k < steps->len; k++) {
    const SeenStep step = g_array_index(steps, SeenStep, k);
    const Loss *loss = injector_enter_step(injector, step.kind, step.mark, 0).loss;
    if (!loss && (step.kind == CALL_REPAIR || step.kind == CALL_AGREE))
      injector_synchronize(injector, step.kind, step.mark.phase, 0);
    if (!loss)
      continue;
    *LIST_ADD(killing->strikes) = (Strike){loss, step.mark, injector->recoveries->len - 1};
    if (loss->exhausted)
      killing->ulfm.most_replacements = deaths;
    if ((deaths += (int)loss->moves->len) > spares)
      break;
  }
  return deaths;
}

static void end_part(Killing *killing, RecoveryPart part, double time)
{
  if (!killing->open || killing->part != part)
    return;
  killing->open->time[killing->part++] = fmax(time - killing->part_began, 0);
  killing->part_began = time;
}

/* The next one that is not repaired yet, or NULL. */
static const Strike *next_strike(const Killing *killing)
{
  const UlfmRuntime *ulfm = &killing->ulfm;
  return ulfm->started && (guint)ulfm->repairs < killing->strikes.count ? &killing->strikes.at[ulfm->repairs] : NULL;
}

/* It counts from the meeting before it, which the spares see too. */
static void open_timing(Killing *killing)
{
  const UlfmRuntime *ulfm = &killing->ulfm;
  if (killing->open == &killing->timings[ulfm->repairs])
    return;
  end_part(killing, RECOVERY_RECONSTRUCTION, ulfm->agreed_at);
  killing->open = &killing->timings[ulfm->repairs];
  killing->part = RECOVERY_DETECTION;
  killing->part_began = ulfm->agreed_at + 1e-6 * GRACE_US;
  killing->open->began = ulfm->agreed_at - ulfm->started_at;
}

static void strike(Killing *killing, const Strike *due)
{
  runtime_ulfm_barrier(&killing->ulfm);
  if (loss_kills(due->loss, killing->ulfm.mpi.transport.rank)) {
    g_usleep(GRACE_US);
    raise(SIGKILL);
  }
  open_timing(killing);
}

/* The mark of the reload comes before the repair, so a strike there waits for the next one. */
static void on_mark(void *context, EsrMark mark)
{
  Killing *killing = context;
  const UlfmRuntime *ulfm = &killing->ulfm;
  const double now = MPI_Wtime();
  if (killing->phase != ESR_PHASE_VERIFY && ulfm->started)
    killing->ended = now - ulfm->started_at;
  killing->phase = mark.phase;
  if (mark.phase == ESR_PHASE_GATHER) {
    end_part(killing, RECOVERY_RESPAWN, ulfm->repaired_at);
    end_part(killing, RECOVERY_RELOAD, now);
  } else if (mark.phase < ESR_PHASE_RELOAD) {
    end_part(killing, RECOVERY_RECONSTRUCTION, now);
  }
  const Strike *due = next_strike(killing);
  if (due && mark.phase == (due->mark.phase == ESR_PHASE_RELOAD ? ESR_PHASE_GATHER : due->mark.phase) &&
      (mark.phase > ESR_PHASE_RELOAD || mark.iteration == due->mark.iteration) &&
      killing->open != &killing->timings[ulfm->repairs])
    strike(killing, due);
}

static void fill_state(void *context, ProcessState *state)
{
  Killing *killing = context;
  const UlfmRuntime *ulfm = &killing->ulfm;
  EsrRoster *roster = &killing->job->roster;
  if (next_strike(killing)) {
    open_timing(killing);
    roster_move(roster, next_strike(killing)->loss->moves);
  }
  end_part(killing, RECOVERY_DETECTION, ulfm->detected_at);
  if (state->rank >= 0) {
    state->node = roster->node[state->rank];
    state->domain = roster->domain[state->rank];
  }
}

static bool accepts(void *context)
{
  (void)context;
  return true;
}

static bool run(void *context, Rank rank, bool replacement, EsrResult *result)
{
  Killing *killing = context;
  const LocalJob *job = killing->job;
  rank.input = &job->problem->input;
  rank.settings = &job->settings;
  const bool ended = job_run(rank, replacement, job->x + job->problem->partition[rank.id], result);
  end_part(killing, RECOVERY_RESPAWN, killing->ulfm.repaired_at);
  return ended;
}

/* Each time is the longest that any survivor saw. */
static void share_times(Killing *killing, Timeline *timeline, MPI_Comm comm)
{
  const Injector *injector = timeline->injector;
  MPI_Allreduce(MPI_IN_PLACE, killing->timings, (int)killing->strikes.count * (RECOVERY_PARTS + 1), MPI_DOUBLE, MPI_MAX,
                comm);
  MPI_Allreduce(&killing->ended, &timeline->time, 1, MPI_DOUBLE, MPI_MAX, comm);
  timeline->time = fmax(timeline->time - 1e-6 * GRACE_US * killing->strikes.count, 0);
  for (guint k = killing->strikes.count; k-- > 0;) {
    RecoveryLog *log = &g_array_index(injector->recoveries, RecoveryLog, killing->strikes.at[k].recovery);
    log->began = killing->timings[k].began - 1e-6 * GRACE_US * k;
    for (RecoveryPart part = RECOVERY_DETECTION; part < RECOVERY_PARTS; part++)
      log->time[part] += killing->timings[k].time[part];
  }
  for (guint k = 0; k < injector->events->len; k++) {
    EventLog *event = injector->events->pdata[k];
    event->time = event->recovery >= 0 ? g_array_index(injector->recoveries, RecoveryLog, event->recovery).began : 0;
  }
}

static Solution *share_solution(const Killing *killing, EsrResult common, MPI_Comm comm)
{
  const MpiRuntime *mpi = &killing->ulfm.mpi;
  LocalJob *job = killing->job;
  for (const ProcessState *state = mpi->states; state < mpi->states + mpi->state_count; state++)
    if (state->rank >= 0)
      job->results[state->rank] = state->result;
  common.missing = job->results[0].missing;
  common.memory = job->results[0].memory;
  job->results[0] = common;
  MPI_Allreduce(MPI_IN_PLACE, job->x, job->problem->A->rows, MPI_DOUBLE, MPI_SUM, comm);
  return local_job_solution(job);
}

static GArray *share_steps(const RealSolve *injected, MPI_Comm comm)
{
  const bool first = process_index(comm) == 0;
  GArray *steps = first ? g_array_copy(injected->steps) : g_array_new(FALSE, FALSE, sizeof(SeenStep));
  guint count = steps->len;
  MPI_Bcast(&count, 1, MPI_UNSIGNED, 0, comm);
  MPI_Bcast(g_array_set_size(steps, count)->data, (int)(count * sizeof(SeenStep)), MPI_BYTE, 0, comm);
  return steps;
}

static void share_inner_iterations(const RealSolve *injected, const Injector *injector, MPI_Comm comm)
{
  for (guint k = 0; k < injector->recoveries->len; k++) {
    int32_t *count = &g_array_index(injector->recoveries, RecoveryLog, k).inner_iterations;
    if (process_index(comm) == 0)
      *count = g_array_index(injected->timeline->injector->recoveries, RecoveryLog, k).inner_iterations;
    MPI_Bcast(count, 1, MPI_INT32_T, 0, comm);
  }
}

bool killing_solve(const Problem *problem, const RealSolve *injected, int32_t undisturbed_iterations, RealSolve *solve,
                   GError **error)
{
  const Scenario *scenario = problem->scenario;
  const int processes = process_count(processes_all());
  g_autoptr(GArray) steps = share_steps(injected, processes_all());
  g_autoptr(LocalJob) job = local_job_create(problem, &scenario->settings);
  g_autofree bool *is_spare = g_new(bool, (size_t)processes);
  for (int process = 0; process < processes; process++)
    is_spare[process] = process >= scenario->ranks;
  Killing killing = {.job = job};
  runtime_ulfm_open(&killing.ulfm, processes_all());
  runtime_ulfm_name_spares(&killing.ulfm, is_spare);
  killing.ulfm.mpi.roster.overlaps = job->roster.overlaps;
  solve->timeline = timeline_new(injector_create(scenario, undisturbed_iterations));
  const bool any_lives =
      plan_strikes(&killing, solve->timeline->injector, steps, processes - scenario->ranks) < processes;
  share_inner_iterations(injected, solve->timeline->injector, processes_all());
  killing.timings = g_new0(Timing, killing.strikes.count + 1);
  if (any_lives) {
    EsrResult result = {0};
    runtime_ulfm_solve(&killing.ulfm, &(Client){fill_state, accepts, run, on_mark, .context = &killing}, &result);
    processes_go_on(runtime_mpi_duplicate(killing.ulfm.mpi.transport.comm));
    share_times(&killing, solve->timeline, processes_all());
    solve->solution = share_solution(&killing, result, processes_all());
  }
  runtime_ulfm_close(&killing.ulfm);
  g_free(killing.timings);
  g_free(killing.strikes.at);
  return any_lives || BAD_INPUT(error, "%s: its failures would kill all %d processes; start more with mpirun -n",
                                scenario->config->path, processes);
}
