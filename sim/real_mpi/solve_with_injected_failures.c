/* Every process has an injector of its own, and all see the same steps, so they agree on each failure without a word.
 * A victim frees all that it holds and starts again as its own replacement. */
#include "real_mpi/solve_with_injected_failures.h"

#include "mpi/runtime_mpi.h"

typedef struct {
  MpiRuntime mpi;
  EsrRuntime runtime;
  RealSolve *solve;
  const Loss *loss; /* from the struck step until the repair */
  bool lost_apart, exchanging;
  double origin;           /* of the clock, which stands through untimed steps */
  double agreed_at;        /* and then has this time */
  double entered, resumed; /* when the last call was made, and returned */
  double posting;          /* how long the start of the last exchange took */
} Driver;

/* Returns false if the call is not to be made, since an earlier one was struck. */
static bool enter(Driver *driver, const Call *call)
{
  if (driver->loss && call->kind != CALL_REPAIR)
    return false;
  driver->entered = MPI_Wtime() - driver->origin;
  if (call_is_timed(call)) {
    /* The others do not see the steps of the lost ranks that have split off, so nothing may strike there. */
    const SeenStep step = {driver->lost_apart ? CALL_NOTHING : call->kind, call->mark};
    const Loss *loss =
        injector_enter_step(driver->solve->timeline->injector, step.kind, step.mark, driver->entered).loss;
    g_array_append_val(driver->solve->steps, step);
    driver->loss = loss ? loss : driver->loss;
  }
  return true;
}

static void start_exchange(Endpoint *endpoint)
{
  Driver *driver = endpoint->job->driver;
  const Call *call = &endpoint->call;
  driver->exchanging = enter(driver, call);
  if (!driver->exchanging)
    return;
  g_autofree EsrMessage *left =
      driver->loss ? g_new(EsrMessage, (size_t)(call->send_count + call->receive_count) + 1) : NULL;
  const Call rest = driver->loss ? loss_spare_messages(driver->loss, endpoint->rank, call, left) : *call;
  driver->runtime.exchange_start(&driver->mpi, rest.sends, rest.send_count, rest.receives, rest.receive_count);
  driver->posting = MPI_Wtime() - driver->origin - driver->entered;
}

static void post(Driver *driver, Endpoint *endpoint)
{
  const EsrMessage *received = NULL;
  int count = 0;
  driver->runtime.post(&driver->mpi, endpoint->call.sends, endpoint->call.send_count, &received, &count);
  local_job_keep_post(endpoint, received, count);
}

static EsrStatus repair(Driver *driver, Endpoint *endpoint)
{
  const Loss *loss = g_steal_pointer(&driver->loss);
  driver->runtime.repair(&driver->mpi, endpoint->blank);
  for (int rank = 0; rank < driver->mpi.roster.ranks; rank++)
    endpoint->job->endpoints[rank].blank = driver->mpi.roster.is_lost[rank];
  local_job_repair(endpoint->job, loss);
  return loss->exhausted ? ESR_NO_REPLACEMENT : ESR_OK;
}

static EsrStatus carry_out(Driver *driver, Endpoint *endpoint)
{
  MpiRuntime *mpi = &driver->mpi;
  const Call *call = &endpoint->call;
  if (call->kind == CALL_REPAIR)
    return repair(driver, endpoint);
  if (!loss_lets_run(driver->loss, call->kind))
    return loss_aftermath(driver->loss, endpoint->rank);
  if (call->kind == CALL_EXCHANGE)
    driver->runtime.exchange_finish(mpi);
  else if (call->kind == CALL_SUM_START)
    driver->runtime.sum_start(mpi, call->values, call->count);
  else if (call->kind == CALL_SUM_FINISH)
    driver->runtime.sum_finish(mpi, endpoint->sums, ESR_MAX_OPEN);
  else if (call->kind == CALL_REDUCE)
    driver->runtime.reduce(mpi, call->reduction, call->values, call->count);
  else if (call->kind == CALL_POST)
    post(driver, endpoint);
  else if (call->kind == CALL_AGREE)
    driver->runtime.agree(mpi);
  else
    (call->kind == CALL_SPLIT_LOST ? driver->runtime.split_lost : driver->runtime.rejoin)(mpi);
  driver->lost_apart = mpi->current != mpi->transport.comm;
  return loss_status(driver->loss, endpoint->rank, mpi->roster.ranks, call);
}

static EsrStatus perform(Endpoint *endpoint)
{
  Driver *driver = endpoint->job->driver;
  RealSolve *solve = driver->solve;
  Injector *injector = solve->timeline->injector;
  Call *call = &endpoint->call;
  const bool is_exchange = call->kind == CALL_EXCHANGE;
  if (is_exchange ? !driver->exchanging : !enter(driver, call))
    return loss_aftermath(driver->loss, endpoint->rank);
  const double now = is_exchange ? MPI_Wtime() - driver->origin - driver->posting : driver->entered;
  if (call_is_timed(call)) {
    solve->work = work_sum(work_sum(solve->work, call->meanwhile), work_sum(call->work, call->redundant_work));
    solve->held = call->held + call->redundant_held;
  }
  call->work = call->redundant_work = (EsrWork){0};
  const EsrStatus status = carry_out(driver, endpoint);
  if (!call_is_timed(call))
    driver->origin = MPI_Wtime() - driver->agreed_at;
  driver->resumed = MPI_Wtime() - driver->origin;
  if (call_is_timed(call))
    g_array_append_val(solve->in_calls, (double){driver->resumed - now});
  if (call->kind == CALL_REPAIR || (call->kind == CALL_AGREE && !driver->loss)) {
    driver->agreed_at = call_is_timed(call) ? driver->resumed : driver->agreed_at;
    injector_synchronize(injector, call->kind, call->mark.phase, driver->resumed);
  }
  return status;
}

static void share_results(LocalJob *job, Injector *injector, MPI_Comm comm)
{
  const int ranks = job->roster.ranks;
  const int32_t *partition = job->problem->partition;
  g_autofree EsrResult *results = g_new(EsrResult, (size_t)ranks);
  g_autofree int *rows = g_new(int, (size_t)ranks);
  MPI_Allgather(&job->results[process_index(comm)], sizeof *results, MPI_BYTE, results, sizeof *results, MPI_BYTE,
                comm);
  for (int rank = 0; rank < ranks; rank++) {
    job->results[rank] = results[rank];
    rows[rank] = partition[rank + 1] - partition[rank];
  }
  MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, job->x, rows, partition, MPI_DOUBLE, comm);
  for (guint k = 0; k < injector->recoveries->len; k++)
    MPI_Allreduce(MPI_IN_PLACE, &g_array_index(injector->recoveries, RecoveryLog, k).inner_iterations, 1, MPI_INT32_T,
                  MPI_MAX, comm);
}

RealSolve real_solve(const Problem *problem, const EsrSettings *settings, int32_t undisturbed_iterations, MPI_Comm comm)
{
  RealSolve solve = {.timeline = timeline_new(injector_create(problem->scenario, undisturbed_iterations)),
                     .in_calls = g_array_new(FALSE, FALSE, sizeof(double)),
                     .steps = g_array_new(FALSE, FALSE, sizeof(SeenStep))};
  g_autoptr(LocalJob) job = local_job_create(problem, settings);
  Driver driver = {.runtime = runtime_mpi_interface(), .solve = &solve};
  runtime_mpi_open(&driver.mpi, runtime_mpi_duplicate(comm), process_count(comm));
  job->perform = perform;
  job->start_exchange = start_exchange;
  job->driver = &driver;
  local_job_run_rank(job, driver.mpi.transport.rank);
  job->driver = NULL;
  solve.timeline->time = driver.resumed;
  injector_close(solve.timeline->injector, driver.resumed);
  runtime_mpi_close(&driver.mpi);
  share_results(job, solve.timeline->injector, comm);
  solve.solution = local_job_solution(job);
  return solve;
}

void real_solve_clear(RealSolve *solve)
{
  g_clear_pointer(&solve->timeline, timeline_free);
  g_clear_pointer(&solve->in_calls, g_array_unref);
  g_clear_pointer(&solve->steps, g_array_unref);
  g_clear_pointer(&solve->solution, solution_free);
}
