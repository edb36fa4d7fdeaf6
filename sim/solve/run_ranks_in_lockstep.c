#include "solve/run_ranks_in_lockstep.h"

#include "base/fibers.h"
#include "base/list.h"
#include "base/thread_pool.h"
#include "runtime/reduction_order.h"

#include <stdatomic.h>
#include <string.h>

/* With more ranks than so many, they share stacks, and a thread takes a batch of several stacks at once. */
enum { MOST_STACKS = 1024, BATCHES_PER_THREAD = 8 };

/* The lowest and the highest of a rank's peers in an exchange, and the rank itself. */
typedef struct {
  int32_t lowest, highest;
} Reach;

struct Lockstep {
  LocalJob *job;
  ThreadPool *threads;
  Fibers *fibers;
  EsrStatus *statuses; /* what each rank's call returns */
  int32_t *members;
  int member_count;
  int sharing, batch_ranks; /* consecutive ranks on one stack, and in one batch of all ranks */
  Indices batches;          /* the first member of each, and then their count */
  GPtrArray *memories;      /* for each of those batches, if ranks are many */
  bool delivers;            /* the step that is carried out moves data */
  bool counts_copies;
  atomic_int started;
  const Loss *loss; /* from the struck step until the repair */
  /* What each rank leaves here while its call is in its core's cache, so that the steps between touch no rank. */
  uint64_t *shapes;
  Reach *reaches;
  double (*sums)[ESR_MAX_REDUCED];
  bool reduced; /* the step that was carried out has left a total */
  double total[ESR_MAX_REDUCED];
};

static Call *call_of(const Lockstep *lockstep, int member)
{
  return &lockstep->job->endpoints[lockstep->members[member]].call;
}

static Reach reach_of(const Call *call, int32_t rank)
{
  Reach reach = {rank, rank};
  if (call->receive_count > 0)
    reach = (Reach){MIN(rank, call->receives[0].peer), MAX(rank, call->receives[call->receive_count - 1].peer)};
  return reach;
}

static EsrStatus perform(Endpoint *endpoint)
{
  const Lockstep *lockstep = endpoint->job->driver;
  if (lockstep->loss && endpoint->call.kind != CALL_REPAIR)
    return loss_aftermath(lockstep->loss, endpoint->rank);
  Call *call = &endpoint->call;
  g_assert(call->send_count == 0 || !fibers_own_address(lockstep->fibers, call->sends));
  g_assert(call->receive_count == 0 || !fibers_own_address(lockstep->fibers, call->receives));
  lockstep->shapes[endpoint->rank] = call_shape(call, endpoint->rank);
  lockstep->reaches[endpoint->rank] = reach_of(call, endpoint->rank);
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

static int compare_peers(const void *a, const void *b)
{
  return ((const EsrMessage *)a)->peer - ((const EsrMessage *)b)->peer;
}

static const EsrMessage *message_with(const EsrMessage *messages, int count, int peer)
{
  const EsrMessage *found =
      bsearch(&(EsrMessage){.peer = peer}, messages, (size_t)count, sizeof *messages, compare_peers);
  g_assert(found);
  return found;
}

/* Each of the two names the other's rank. */
static void deliver(const Lockstep *lockstep, const EsrMessage *sent, const EsrMessage *into)
{
  g_assert(sent->bytes == into->bytes && !fibers_own_address(lockstep->fibers, sent->data) &&
           !fibers_own_address(lockstep->fibers, into->data));
  if (loss_blocks(lockstep->loss, into->peer, sent->peer))
    memset(into->data, 0xFF, message_stored_bytes(into)); /* what a failed receive leaves is undefined */
  else
    message_pack(sent, !lockstep->counts_copies, into->data);
}

static void fetch(const Lockstep *lockstep, int32_t rank, const EsrMessage *into)
{
  const Call *sender = &lockstep->job->endpoints[into->peer].call;
  deliver(lockstep, message_with(sender->sends, sender->send_count, rank), into);
}

static Reach ranks_of_batch(const Lockstep *lockstep, int batch)
{
  return (Reach){lockstep->members[lockstep->batches.at[batch]],
                 lockstep->members[lockstep->batches.at[batch + 1] - 1]};
}

static void deliver_between_batches(int batch, void *data)
{
  const Lockstep *lockstep = data;
  const Reach own = ranks_of_batch(lockstep, batch);
  for (int member = lockstep->batches.at[batch]; member < lockstep->batches.at[batch + 1]; member++) {
    const int32_t rank = lockstep->members[member];
    if (lockstep->reaches[rank].lowest >= own.lowest && lockstep->reaches[rank].highest <= own.highest)
      continue;
    const Call *call = call_of(lockstep, member);
    for (const EsrMessage *into = call->receives; into < call->receives + call->receive_count; into++)
      if (into->peer < own.lowest || into->peer > own.highest)
        fetch(lockstep, rank, into);
  }
}

/* Just before the lower of two ranks goes on, so that neither has to come into the cache for this alone. */
static void deliver_within_batch(const Lockstep *lockstep, int32_t rank, int32_t highest)
{
  const Call *call = &lockstep->job->endpoints[rank].call;
  for (const EsrMessage *sent = call->sends; sent < call->sends + call->send_count; sent++) {
    const Call *receiver = &lockstep->job->endpoints[sent->peer].call;
    if (sent->peer > rank && sent->peer <= highest)
      deliver(lockstep, sent, message_with(receiver->receives, receiver->receive_count, rank));
  }
  for (const EsrMessage *into = call->receives; into < call->receives + call->receive_count; into++)
    if (into->peer >= rank && into->peer <= highest)
      fetch(lockstep, rank, into);
}

static void prefetch(const Lockstep *lockstep, int32_t rank, int32_t highest)
{
  const Endpoint *endpoints = lockstep->job->endpoints;
  fibers_prefetch(lockstep->fibers, rank);
  for (size_t offset = 0; offset < offsetof(Endpoint, sums); offset += 64)
    __builtin_prefetch((const char *)&endpoints[rank] + offset);
  if (lockstep->delivers)
    __builtin_prefetch(&endpoints[MIN(lockstep->reaches[rank].highest, highest)].call.sends);
}

static void run_batch(int batch, void *data)
{
  Lockstep *lockstep = data;
  const int32_t highest = ranks_of_batch(lockstep, batch).highest, end = lockstep->batches.at[batch + 1];
  for (int member = lockstep->batches.at[batch]; member < end; member++) {
    if (member + 2 < end)
      prefetch(lockstep, lockstep->members[member + 2], highest);
    if (lockstep->delivers)
      deliver_within_batch(lockstep, lockstep->members[member], highest);
    fibers_resume(lockstep->fibers, lockstep->members[member]);
    /* A rank's first stretch loads and factorises its rows, which is most of the set-up. */
    if (lockstep->started < lockstep->job->roster.ranks)
      progress_update((double)++lockstep->started / lockstep->member_count, NULL);
  }
}

static void run_batches(Lockstep *lockstep, void (*task)(int batch, void *data))
{
  thread_pool_run(lockstep->threads, (int)lockstep->batches.count - 1, task, lockstep);
}

static void run_members(Lockstep *lockstep)
{
  run_batches(lockstep, run_batch);
  lockstep->delivers = false;
  if (call_of(lockstep, 0)->kind != CALL_POST || fibers_ended(lockstep->fibers, 0))
    return;
  local_job_address_posts(lockstep->job);
  for (int32_t rank = 0; rank < lockstep->job->roster.ranks; rank++) {
    lockstep->shapes[rank] = call_shape(&lockstep->job->endpoints[rank].call, rank);
    lockstep->reaches[rank] = reach_of(&lockstep->job->endpoints[rank].call, rank);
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
  const int width = lost_only ? lockstep->sharing : lockstep->batch_ranks;
  lockstep->member_count = 0;
  lockstep->batches.count = 0;
  for (int32_t rank = 0; rank < roster->ranks; rank++) {
    if (lost_only && !roster->is_lost[rank])
      continue;
    if (lockstep->member_count == 0 || lockstep->members[lockstep->member_count - 1] / width != rank / width)
      *LIST_ADD(lockstep->batches) = lockstep->member_count;
    lockstep->members[lockstep->member_count++] = rank;
  }
  *LIST_ADD(lockstep->batches) = lockstep->member_count;
}

static void set_statuses(const Lockstep *lockstep, EsrStatus status)
{
  for (int member = 0; member < lockstep->member_count; member++) {
    const int rank = lockstep->members[member];
    lockstep->statuses[rank] = lockstep->loss ? loss_aftermath(lockstep->loss, rank) : status;
  }
}

/* After a loss, other ranks may go on than those that have sent, so then all messages move first. */
static void begin_delivery(Lockstep *lockstep)
{
  run_batches(lockstep, deliver_between_batches);
  lockstep->delivers = !lockstep->loss;
  for (guint batch = 0; lockstep->loss && batch + 1 < lockstep->batches.count; batch++)
    for (int member = lockstep->batches.at[batch]; member < lockstep->batches.at[batch + 1]; member++)
      deliver_within_batch(lockstep, lockstep->members[member], ranks_of_batch(lockstep, (int)batch).highest);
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
    begin_delivery(lockstep);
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
    sum += call_fingerprint(lockstep->shapes[lockstep->members[member]], lockstep->members[member]);
  return sum;
}

uint64_t lockstep_shape(const Lockstep *lockstep, int32_t rank)
{
  return lockstep->shapes[rank];
}

Lockstep *lockstep_start(LocalJob *job, int threads)
{
  const size_t ranks = (size_t)job->roster.ranks;
  const int stacks = threads > 1 ? MOST_STACKS : 1, sharing = (job->roster.ranks + stacks - 1) / stacks;
  Lockstep *lockstep = g_new(Lockstep, 1);
  *lockstep = (Lockstep){.job = job,
                         .threads = thread_pool_create(MIN(threads, job->roster.ranks)),
                         .fibers = fibers_create(job->roster.ranks, sharing, run_rank, job),
                         .memories = g_ptr_array_new_with_free_func((GDestroyNotify)interleaved_free),
                         .sharing = sharing,
                         .batch_ranks = sharing * (sharing > 1 ? MAX(stacks / (BATCHES_PER_THREAD * threads), 1) : 1),
                         .statuses = g_new0(EsrStatus, ranks),
                         .members = g_new0(int32_t, ranks),
                         .shapes = g_new0(uint64_t, ranks),
                         .reaches = g_new0(Reach, ranks),
                         .sums = g_malloc0_n(ranks, sizeof *lockstep->sums)};
  for (int rank = 0; ranks > MOST_STACKS && rank < job->roster.ranks; rank++) {
    if (rank % lockstep->batch_ranks == 0)
      g_ptr_array_add(lockstep->memories, interleaved_create());
    job->endpoints[rank].memory = lockstep->memories->pdata[lockstep->memories->len - 1];
  }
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
  g_ptr_array_unref(lockstep->memories);
  g_free(lockstep->batches.at);
  g_free(lockstep->shapes);
  g_free(lockstep->reaches);
  g_free(lockstep->sums);
  g_free(lockstep);
}
