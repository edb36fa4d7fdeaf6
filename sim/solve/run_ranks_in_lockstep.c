#include "solve/run_ranks_in_lockstep.h"

#include "base/fibers.h"
#include "base/thread_pool.h"
#include "runtime/reduction_order.h"

#include <stdatomic.h>
#include <string.h>

struct Lockstep {
  LocalJob *job;
  ThreadPool *threads;
  Fibers *fibers;
  EsrStatus *statuses; /* what each rank's call returns */
  int32_t *members;
  int member_count;
  bool counts_copies;
  atomic_int started;
  const Loss *loss; /* from the struck step until the repair */
  /* What each rank leaves here while its call is in its core's cache, so that the steps between touch no rank. */
  uint64_t *fingerprints;
  double (*sums)[ESR_MAX_REDUCED];
  bool reduced; /* the step that was carried out has left a total */
  double total[ESR_MAX_REDUCED];
};

static Call *call_of(const Lockstep *lockstep, int member)
{
  return &lockstep->job->endpoints[lockstep->members[member]].call;
}

static EsrStatus perform(Endpoint *endpoint)
{
  const Lockstep *lockstep = endpoint->job->driver;
  if (lockstep->loss && endpoint->call.kind != CALL_REPAIR)
    return loss_aftermath(lockstep->loss, endpoint->rank);
  Call *call = &endpoint->call;
  lockstep->fingerprints[endpoint->rank] = call_fingerprint(call, endpoint->rank);
  for (int k = 0; k < call->count; k++)
    lockstep->sums[endpoint->rank][k] = call->values[k];
  fibers_yield(lockstep->fibers, endpoint->rank);
  for (int k = 0; lockstep->reduced && k < call->count; k++)
    call->values[k] = lockstep->total[k];
  call->work = call->redundant_work = (EsrWork){0};
  return lockstep->statuses[endpoint->rank];
}

static void run_rank(void *job, int rank)
{
  local_job_run_rank(job, rank);
}

static void resume(int member, void *data)
{
  const Lockstep *lockstep = data;
  if (member + 2 < lockstep->member_count)
    fibers_prefetch(lockstep->fibers, lockstep->members[member + 2]);
  fibers_resume(lockstep->fibers, lockstep->members[member]);
}

/* A rank's first stretch loads and factorises its rows, which is most of the set-up. */
static void start(int member, void *data)
{
  Lockstep *lockstep = data;
  resume(member, data);
  progress_update((double)++lockstep->started / lockstep->member_count, NULL);
}

static void run_members(Lockstep *lockstep)
{
  thread_pool_run(lockstep->threads, lockstep->member_count, lockstep->started ? resume : start, lockstep);
  if (call_of(lockstep, 0)->kind == CALL_POST && !fibers_ended(lockstep->fibers, 0))
    local_job_address_posts(lockstep->job);
}

static int compare_peers(const void *a, const void *b)
{
  return ((const EsrMessage *)a)->peer - ((const EsrMessage *)b)->peer;
}

static void receive(int member, void *data)
{
  const Lockstep *lockstep = data;
  const EsrMessage key = {.peer = lockstep->members[member]};
  const Call *call = call_of(lockstep, member);
  for (const EsrMessage *into = call->receives; into < call->receives + call->receive_count; into++) {
    const Call *sender = &lockstep->job->endpoints[into->peer].call;
    const EsrMessage *sent = bsearch(&key, sender->sends, (size_t)sender->send_count, sizeof key, compare_peers);
    g_assert(sent && sent->bytes == into->bytes);
    if (loss_blocks(lockstep->loss, into->peer, key.peer))
      memset(into->data, 0xFF, message_stored_bytes(into)); /* what a failed receive leaves is undefined */
    else
      message_pack(sent, !lockstep->counts_copies, into->data);
  }
}

static void reduce(Lockstep *lockstep)
{
  const Team team = team_of(lockstep->members, lockstep->member_count, 1);
  const Call *first = call_of(lockstep, 0);
  reduction_total(&team, first->reduction, lockstep->sums, first->count, lockstep->total);
}

static void choose_members(Lockstep *lockstep, bool lost_only)
{
  const EsrRoster *roster = &lockstep->job->roster;
  lockstep->member_count = 0;
  for (int32_t rank = 0; rank < roster->ranks; rank++)
    if (!lost_only || roster->is_lost[rank])
      lockstep->members[lockstep->member_count++] = rank;
}

static void set_statuses(const Lockstep *lockstep, EsrStatus status)
{
  for (int member = 0; member < lockstep->member_count; member++) {
    const int rank = lockstep->members[member];
    lockstep->statuses[rank] = lockstep->loss ? loss_aftermath(lockstep->loss, rank) : status;
  }
}

static void carry_out(Lockstep *lockstep, const Loss *loss)
{
  const CallKind kind = call_of(lockstep, 0)->kind;
  const int ranks = lockstep->job->roster.ranks;
  if (kind == CALL_REPAIR) {
    const Loss *repaired = g_steal_pointer(&lockstep->loss);
    local_job_repair(lockstep->job, repaired);
    set_statuses(lockstep, repaired->exhausted ? ESR_NO_REPLACEMENT : ESR_OK);
    run_members(lockstep);
    return;
  }
  lockstep->loss = loss;
  if (loss_lets_run(loss, kind) && ((kind == CALL_EXCHANGE && !lockstep->job->problem->skeleton) || kind == CALL_POST))
    thread_pool_run(lockstep->threads, lockstep->member_count, receive, lockstep);
  lockstep->reduced = loss_lets_run(loss, kind) && (kind == CALL_REDUCE || kind == CALL_SUM_START);
  if (lockstep->reduced)
    reduce(lockstep);

  if (kind == CALL_SPLIT_LOST || kind == CALL_REJOIN || (loss && lockstep->member_count < ranks)) {
    choose_members(lockstep, kind == CALL_SPLIT_LOST);
    set_statuses(lockstep, ESR_OK);
  } else {
    for (int member = 0; member < lockstep->member_count; member++) {
      const int rank = lockstep->members[member];
      lockstep->statuses[rank] = loss_status(loss, rank, ranks, call_of(lockstep, member));
    }
  }
  run_members(lockstep);
}

static void pass_untimed_steps(Lockstep *lockstep)
{
  while (!fibers_ended(lockstep->fibers, 0) && !call_is_timed(call_of(lockstep, 0)))
    carry_out(lockstep, NULL);
}

void lockstep_count_copies(Lockstep *lockstep, bool only)
{
  lockstep->counts_copies = only;
}

void lockstep_advance(Lockstep *lockstep, const Loss *loss)
{
  g_assert(!loss || !lockstep->counts_copies);
  carry_out(lockstep, loss);
  pass_untimed_steps(lockstep);
}

int lockstep_members(const Lockstep *lockstep, const int32_t **ranks)
{
  *ranks = lockstep->members;
  return fibers_ended(lockstep->fibers, 0) ? 0 : lockstep->member_count;
}

uint64_t lockstep_fingerprint(const Lockstep *lockstep)
{
  uint64_t sum = 0;
  for (int member = 0; member < lockstep->member_count; member++)
    sum += lockstep->fingerprints[lockstep->members[member]];
  return sum;
}

Lockstep *lockstep_start(LocalJob *job, int threads)
{
  const size_t ranks = (size_t)job->roster.ranks;
  Lockstep *lockstep = g_new(Lockstep, 1);
  *lockstep = (Lockstep){.job = job,
                         .threads = thread_pool_create(MIN(threads, job->roster.ranks)),
                         .fibers = fibers_create(job->roster.ranks, run_rank, job),
                         .statuses = g_new0(EsrStatus, ranks),
                         .members = g_new0(int32_t, ranks),
                         .fingerprints = g_new0(uint64_t, ranks),
                         .sums = g_malloc0_n(ranks, sizeof *lockstep->sums)};
  job->perform = perform;
  job->driver = lockstep;
  choose_members(lockstep, false);
  progress_begin("setting up");
  run_members(lockstep);
  pass_untimed_steps(lockstep);
  progress_end();
  return lockstep;
}

void lockstep_free(Lockstep *lockstep)
{
  thread_pool_destroy(lockstep->threads);
  fibers_free(lockstep->fibers);
  g_free(lockstep->statuses);
  g_free(lockstep->members);
  g_free(lockstep->fingerprints);
  g_free(lockstep->sums);
  g_free(lockstep);
}
