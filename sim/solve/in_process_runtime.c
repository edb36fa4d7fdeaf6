#include "solve/in_process_runtime.h"

#include "base/huge_pages.h"
#include "base/memory_limit.h"
#include "job/solve_loop.h"
#include "resilience/placement.h"
#include "solve/hierarchy_estimate.h"

#include <math.h>
#include <string.h>

void solution_free(Solution *solution)
{
  g_bytes_unref(solution->ranks);
  g_bytes_unref(solution->x);
  g_bytes_unref(solution->warnings);
  g_free(solution);
}

EsrRoster roster_create(const Scenario *scenario, const EsrSettings *settings)
{
  const size_t ranks = (size_t)scenario->ranks;
  EsrRoster roster = {.ranks = scenario->ranks,
                      .node = g_new(int32_t, ranks),
                      .domain = g_new0(int32_t, ranks),
                      .is_lost = g_new(bool, ranks)};
  for (int32_t rank = 0; rank < scenario->ranks; rank++) {
    roster.node[rank] = rank / scenario->ranks_per_node;
    roster.is_lost[rank] = true;
    if (settings->placement->by_domain)
      roster.domain[rank] = scenario->domains.of_node[scenario_home(scenario, rank)];
  }
  if (settings->placement->by_domain)
    roster.overlaps = scenario->domains.overlaps;
  if (!roster_index(&roster))
    memory_exhausted(NULL);
  return roster;
}

void roster_move(EsrRoster *roster, const GArray *moves)
{
  for (guint k = 0; k < moves->len; k++) {
    const Move move = g_array_index(moves, Move, k);
    roster->node[move.rank] = move.node;
    roster->domain[move.rank] = move.domain;
  }
  if (!roster_index(roster))
    memory_exhausted(NULL);
}

void roster_clear(EsrRoster *roster)
{
  g_free(roster->node);
  g_free(roster->domain);
  g_free(roster->is_lost);
  g_free(roster->origin);
}

static EsrStatus perform(Endpoint *endpoint, CallKind kind)
{
  Call *call = &endpoint->call;
  call->kind = kind;
  const EsrStatus status = endpoint->job->perform(endpoint);
  call->send_count = call->receive_count = call->count = 0;
  return status;
}

static const Survivors *latest_survivors(const LocalJob *job)
{
  return job->survivors->len > 0 ? job->survivors->pdata[job->survivors->len - 1] : NULL;
}

const Problem *local_job_problem(const LocalJob *job)
{
  return latest_survivors(job) ? &latest_survivors(job)->rebalanced->problem : job->problem;
}

const EsrRoster *local_job_roster(const LocalJob *job)
{
  return latest_survivors(job) ? &latest_survivors(job)->roster : &job->roster;
}

static void address_by_origin(Endpoint *endpoint)
{
  Call *call = &endpoint->call;
  const int32_t *origin = local_job_roster(endpoint->job)->origin;
  const int count = call->send_count + call->receive_count;
  if (!origin)
    return;
  endpoint->addressed = g_renew(EsrMessage, endpoint->addressed, (size_t)count + 1);
  for (int k = 0; k < count; k++) {
    endpoint->addressed[k] = k < call->send_count ? call->sends[k] : call->receives[k - call->send_count];
    endpoint->addressed[k].peer = origin[endpoint->addressed[k].peer];
  }
  call->sends = endpoint->addressed;
  call->receives = endpoint->addressed + call->send_count;
}

static void endpoint_exchange_start(void *self, const EsrMessage *sends, int send_count, const EsrMessage *receives,
                                    int receive_count)
{
  Endpoint *endpoint = self;
  endpoint->call.sends = sends;
  endpoint->call.send_count = send_count;
  endpoint->call.receives = receives;
  endpoint->call.receive_count = receive_count;
  endpoint->call.kind = CALL_EXCHANGE;
  endpoint->exchanging = true;
  address_by_origin(endpoint);
  if (endpoint->job->start_exchange)
    endpoint->job->start_exchange(endpoint);
}

static EsrStatus endpoint_exchange_finish(void *self)
{
  Endpoint *endpoint = self;
  const EsrStatus status = perform(endpoint, CALL_EXCHANGE);
  endpoint->exchanging = false;
  endpoint->call.meanwhile = (EsrWork){0};
  return status;
}

static EsrStatus endpoint_post(void *self, const EsrMessage *sends, int send_count, const EsrMessage **received,
                               int *count)
{
  Endpoint *endpoint = self;
  endpoint->call.sends = sends;
  endpoint->call.send_count = send_count;
  address_by_origin(endpoint);
  endpoint->inbox_count = 0;
  const EsrStatus status = perform(endpoint, CALL_POST);
  for (int k = 0; k < endpoint->inbox_count; k++)
    endpoint->inbox[k].peer = roster_rank_of(local_job_roster(endpoint->job), endpoint->inbox[k].peer);
  *received = endpoint->inbox;
  *count = endpoint->inbox_count;
  return status;
}

static EsrStatus endpoint_reduce(void *self, EsrReduction reduction, double *values, int count)
{
  Endpoint *endpoint = self;
  endpoint->call.reduction = reduction;
  endpoint->call.values = values;
  endpoint->call.count = count;
  return perform(endpoint, CALL_REDUCE);
}

static EsrStatus endpoint_sum_start(void *self, const double *values, int count)
{
  Endpoint *endpoint = self;
  endpoint->call.reduction = ESR_SUM;
  endpoint->call.values = memcpy(endpoint->sums, values, (size_t)count * sizeof *values);
  endpoint->call.count = count;
  return perform(endpoint, CALL_SUM_START);
}

static EsrStatus endpoint_sum_finish(void *self, double *sums, int count)
{
  Endpoint *endpoint = self;
  ESR_TRY(perform(endpoint, CALL_SUM_FINISH));
  memcpy(sums, endpoint->sums, (size_t)count * sizeof *sums);
  return ESR_OK;
}

static EsrStatus endpoint_agree(void *self)
{
  return perform(self, CALL_AGREE);
}

static EsrStatus endpoint_split_lost(void *self)
{
  return perform(self, CALL_SPLIT_LOST);
}

static EsrStatus endpoint_rejoin(void *self)
{
  return perform(self, CALL_REJOIN);
}

static EsrStatus endpoint_repair(void *self, bool blank)
{
  ((Endpoint *)self)->blank = blank;
  return perform(self, CALL_REPAIR);
}

static double *endpoint_renumber(void *self, Rank *rank)
{
  const Endpoint *endpoint = self;
  LocalJob *job = endpoint->job;
  rank->id = roster_rank_of(local_job_roster(job), endpoint->rank);
  if (rank->id == 0)
    job->in_use = rank->roster;
  rank->roster = local_job_roster(job);
  rank->input = problem_input(local_job_problem(job));
  return rank->input->skeleton ? NULL : job->x + rank->input->partition[rank->id];
}

static void endpoint_note_missing(void *self, int32_t origin, MissingRows missing)
{
  ((const Endpoint *)self)->job->results[origin].missing = missing;
}

static void endpoint_save(void *self, int slot, const void *data, size_t bytes)
{
  Endpoint *endpoint = self;
  g_bytes_unref(endpoint->storage[slot]);
  endpoint->storage[slot] = g_bytes_new(data, bytes);
}

static bool endpoint_restore(void *self, int32_t origin, int slot, void *data, size_t bytes)
{
  GBytes *saved = ((const Endpoint *)self)->job->endpoints[origin].storage[slot];
  if (saved)
    memcpy(data, g_bytes_get_data(saved, NULL), bytes);
  return saved != NULL;
}

static void endpoint_work(void *self, EsrWork work, bool redundant)
{
  Endpoint *endpoint = self;
  Call *call = &endpoint->call;
  EsrWork *total = redundant ? &call->redundant_work : (endpoint->exchanging ? &call->meanwhile : &call->work);
  *total = work_sum(*total, work);
}

static void endpoint_hold(void *self, double bytes, bool redundant)
{
  Call *call = &((Endpoint *)self)->call;
  *(redundant ? &call->redundant_held : &call->held) = bytes;
}

static void endpoint_mark(void *self, EsrMark mark)
{
  ((Endpoint *)self)->call.mark = mark;
}

static void endpoint_observe(void *self, EsrState state)
{
  const Endpoint *endpoint = self;
  if (endpoint->job->observe)
    endpoint->job->observe(endpoint->job->observer, roster_rank_of(local_job_roster(endpoint->job), endpoint->rank),
                           state);
}

static void *endpoint_take(void *self, size_t bytes, const void *site)
{
  const Endpoint *endpoint = self;
  return endpoint->memory ? interleaved_take(endpoint->memory, endpoint->rank, bytes, site) : NULL;
}

static const PoolSource memory = {endpoint_take, interleaved_give_back};

static const EsrRuntime runtime = {.exchange_start = endpoint_exchange_start,
                                   .exchange_finish = endpoint_exchange_finish,
                                   .post = endpoint_post,
                                   .reduce = endpoint_reduce,
                                   .sum_start = endpoint_sum_start,
                                   .sum_finish = endpoint_sum_finish,
                                   .agree = endpoint_agree,
                                   .split_lost = endpoint_split_lost,
                                   .rejoin = endpoint_rejoin,
                                   .repair = endpoint_repair,
                                   .renumber = endpoint_renumber,
                                   .note_missing = endpoint_note_missing,
                                   .save = endpoint_save,
                                   .restore = endpoint_restore,
                                   .work = endpoint_work,
                                   .hold = endpoint_hold,
                                   .mark = endpoint_mark,
                                   .observe = endpoint_observe,
                                   .out_of_memory = memory_exhausted,
                                   .memory = &memory};

LocalJob *local_job_create(const Problem *problem, const EsrSettings *settings)
{
  LocalJob *job = g_new(LocalJob, 1);
  *job = (LocalJob){.problem = problem,
                    .runtime = runtime,
                    .settings = *settings,
                    .roster = roster_create(problem->scenario, settings),
                    .endpoints = g_new(Endpoint, (size_t)problem->scenario->ranks),
                    .gone = g_new0(bool, (size_t)problem->scenario->ranks),
                    .survivors = g_ptr_array_new_with_free_func(survivors_free),
                    .results = g_new0(EsrResult, (size_t)problem->scenario->ranks),
                    .x = g_new0(double, (size_t)problem_input(problem)->partition[problem->scenario->ranks])};
  for (int rank = 0; rank < job->roster.ranks; rank++)
    job->endpoints[rank] = (Endpoint){.job = job, .rank = rank};
  return job;
}

void local_job_free(LocalJob *job)
{
  for (int rank = 0; rank < job->roster.ranks; rank++) {
    g_free(job->endpoints[rank].addressed);
    for (int slot = 0; slot < ESR_STORAGE_SLOTS; slot++)
      g_bytes_unref(job->endpoints[rank].storage[slot]);
  }
  local_job_drop_mail(job);
  roster_clear(&job->roster);
  g_free(job->endpoints);
  g_ptr_array_unref(job->survivors);
  g_free(job->gone);
  g_free(job->results);
  g_free(job->x);
  g_free(job);
}

void local_job_run_rank(LocalJob *job, int rank)
{
  Endpoint *endpoint = &job->endpoints[rank];
  const Rank view = {.runtime = &job->runtime,
                     .self = endpoint,
                     .roster = &job->roster,
                     .input = problem_input(job->problem),
                     .settings = &job->settings,
                     .id = rank};
  if (job->instead) {
    job->instead(job->observer, view);
    return;
  }
  for (bool replacement = false;
       !job_run(view, replacement, job->x + view.input->partition[rank], &job->results[rank]) && !job->gone[rank];)
    replacement = true;
}

void local_job_drop_mail(LocalJob *job)
{
  g_clear_pointer(&job->mail, huge_free);
}

/* The data come after all messages. */
static EsrMessage *new_mail(LocalJob *job, size_t messages, size_t bytes)
{
  local_job_drop_mail(job);
  return job->mail = huge_new(messages * sizeof(EsrMessage) + bytes);
}

void local_job_address_posts(LocalJob *job)
{
  const int ranks = job->roster.ranks;
  g_autofree size_t *next = g_new0(size_t, (size_t)ranks + 1);
  size_t bytes = 0;
  for (int rank = 0; rank < ranks; rank++) {
    const Call *call = &job->endpoints[rank].call;
    for (int k = 0; k < call->send_count; k++) {
      next[call->sends[k].peer + 1]++;
      bytes += message_stored_bytes(&call->sends[k]);
    }
  }
  for (int rank = 0; rank < ranks; rank++)
    next[rank + 1] += next[rank];
  EsrMessage *mail = new_mail(job, next[ranks], bytes);
  char *data = (char *)(mail + next[ranks]);
  for (int rank = 0; rank < ranks; rank++) {
    Endpoint *endpoint = &job->endpoints[rank];
    endpoint->call.receives = endpoint->inbox = mail + next[rank];
    endpoint->call.receive_count = endpoint->inbox_count = (int)(next[rank + 1] - next[rank]);
  }
  for (int rank = 0; rank < ranks; rank++) {
    const Call *call = &job->endpoints[rank].call;
    for (int k = 0; k < call->send_count; k++) {
      const EsrMessage *sent = &call->sends[k];
      mail[next[sent->peer]++] =
          (EsrMessage){.peer = rank, .indices = sent->indices, .data = data, .bytes = sent->bytes};
      data += message_stored_bytes(sent);
    }
  }
}

void local_job_keep_post(Endpoint *endpoint, const EsrMessage *received, int count)
{
  size_t bytes = 0;
  for (int k = 0; k < count; k++)
    bytes += received[k].bytes;
  endpoint->inbox = new_mail(endpoint->job, (size_t)count, bytes);
  endpoint->inbox_count = count;
  char *data = (char *)(endpoint->inbox + count);
  for (int k = 0; k < count; data += received[k++].bytes) {
    endpoint->inbox[k] = received[k];
    endpoint->inbox[k].data = memcpy(data, received[k].data, received[k].bytes);
  }
}

void local_job_repair(LocalJob *job, const Loss *loss)
{
  EsrRoster *roster = &job->roster;
  for (int rank = 0; rank < roster->ranks; rank++)
    roster->is_lost[rank] = job->endpoints[rank].blank;
  roster_move(roster, loss->moves);
  if (!job->settings.rebalance || loss->exhausted)
    return;
  for (guint k = 0; k < loss->moves->len; k++)
    job->gone[g_array_index(loss->moves, Move, k).rank] = true;
  for (guint k = job->survivors->len; k-- > 1;) /* the last may have been committed since */
    if (&((const Survivors *)job->survivors->pdata[k - 1])->roster != job->in_use)
      g_ptr_array_remove_index(job->survivors, k - 1);
  Survivors *survivors = survivors_create(job->problem, roster, job->gone);
  estimate_hierarchy(&survivors->rebalanced->problem);
  g_ptr_array_add(job->survivors, survivors);
}

/* Its missing rows are of the partition that the loss has struck. */
static RankEnd end_of(const LocalJob *job, const EsrResult *result)
{
  const Problem *problem = job->problem;
  for (guint k = 0; k < job->survivors->len; k++) {
    const Survivors *survivors = job->survivors->pdata[k];
    problem = &survivors->roster == job->in_use ? &survivors->rebalanced->problem : problem;
  }
  RankEnd end = {result->missing.count, {INT64_MAX, 0}, result->memory};
  for (int32_t row = result->missing.first; end.missing > 0 && row <= result->missing.last; row++) {
    const RowRange users = problem->skeleton
                               ? skeleton_range(problem->skeleton, row)
                               : (RowRange){problem_users_row(problem, row), problem_users_row(problem, row)};
    end.range = (RowRange){MIN(end.range.first, users.first), MAX(end.range.last, users.last)};
  }
  return end;
}

Solution *local_job_solution(LocalJob *job)
{
  const Problem *problem = job->problem;
  const size_t ranks = (size_t)job->roster.ranks;
  Solution *solution = g_new0(Solution, 1);
  EsrResult *result = &solution->facts.result;
  RankEnd *ends = g_new0(RankEnd, ranks);
  *result = job->results[roster_origin(local_job_roster(job), 0)];
  for (size_t rank = 0; rank < ranks; rank++)
    ends[rank] = end_of(job, &job->results[rank]);
  solution->facts.imbalance = latest_survivors(job) && result->outcome != OUTCOME_STATE_LOST
                                  ? rebalanced_problem_imbalance(latest_survivors(job)->rebalanced)
                                  : 0;
  result->fault.row = problem_users_row(problem, result->fault.row);
  result->residual = problem->skeleton ? NAN : result->residual;
  const bool has_x = result->outcome != OUTCOME_STATE_LOST && !problem->skeleton;
  solution->facts.accuracy = accuracy_of(problem, has_x ? job->x : NULL);
  solution->warnings = warnings_serialize(problem->warnings);
  solution->facts.rows = problem_rows(problem);
  solution->facts.nonzeros = problem_nonzeros(problem);
  solution->ranks = g_bytes_new_take(ends, ranks * sizeof *ends);
  solution->x = g_bytes_new_take(has_x ? problem_restore_order(problem, g_steal_pointer(&job->x)) : NULL,
                                 has_x ? (size_t)problem->A->rows * sizeof(double) : 0);
  return solution;
}
