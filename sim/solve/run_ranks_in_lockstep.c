#include "solve/run_ranks_in_lockstep.h"

#include "base/fibers.h"
#include "base/list.h"
#include "base/memory_limit.h"
#include "base/prefetch.h"
#include "base/thread_pool.h"
#include "methods/method_common.h"
#include "runtime/reduction_order.h"
#include "solve/message_delivery.h"

#include <stdatomic.h>

/* Where ranks share stacks, a thread takes a batch of several stacks at once. */
enum { BATCHES_PER_THREAD = 8 };

struct Lockstep {
  LocalJob *job;
  ThreadPool *threads;
  Fibers *fibers;
  EsrStatus *statuses; /* what each rank's call returns */
  int32_t *members;
  int member_count;
  int sharing, batch_ranks; /* consecutive ranks on one stack, and in one batch of all ranks */
  Indices batches;          /* the first member of each, and then their count */
  GPtrArray *memories;      /* interleaved ones, if ranks are many */
  bool delivers;            /* the step that is carried out moves data */
  bool counts_copies;
  atomic_int started;
  const Loss *loss; /* from the struck step until the repair */
  /* What each rank leaves here while its call is in its core's cache, so that the steps between touch no rank. */
  uint64_t *shapes;
  RankRange *reaches;
  double *sums;
  size_t stride; /* of those */
  bool reduced;  /* the step that was carried out has left a total */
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
  g_assert(call->send_count == 0 || !fibers_own_address(lockstep->fibers, call->sends));
  g_assert(call->receive_count == 0 || !fibers_own_address(lockstep->fibers, call->receives));
  lockstep->shapes[endpoint->rank] = call_shape(call, endpoint->rank);
  lockstep->reaches[endpoint->rank] = delivery_reach(call, endpoint->rank);
  for (int k = 0; k < call->count; k++)
    lockstep->sums[lockstep->stride * (size_t)endpoint->rank + (size_t)k] = call->values[k];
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

static Delivery delivery_of(const Lockstep *lockstep)
{
  return (Delivery){lockstep->job->endpoints, lockstep->fibers, lockstep->loss, !lockstep->counts_copies};
}

static RankRange ranks_of_batch(const Lockstep *lockstep, int batch)
{
  return (RankRange){lockstep->members[lockstep->batches.at[batch]],
                     lockstep->members[lockstep->batches.at[batch + 1] - 1]};
}

/* After a loss, other ranks may go on than those that have sent, so then all messages move at once. */
static void deliver_ahead(int batch, void *data)
{
  const Lockstep *lockstep = data;
  const Delivery delivery = delivery_of(lockstep);
  const RankRange own = ranks_of_batch(lockstep, batch);
  for (int member = lockstep->batches.at[batch]; member < lockstep->batches.at[batch + 1]; member++) {
    const int32_t rank = lockstep->members[member];
    if (lockstep->reaches[rank].lowest < own.lowest || lockstep->reaches[rank].highest > own.highest)
      deliver_into_batch(&delivery, rank, own);
    if (!lockstep->delivers)
      deliver_within_batch(&delivery, rank, own);
  }
}

static void prefetch(const Lockstep *lockstep, int32_t rank, int32_t highest)
{
  const Endpoint *endpoints = lockstep->job->endpoints;
  fibers_prefetch(lockstep->fibers, rank);
  for (size_t offset = 0; offset < offsetof(Endpoint, sums); offset += 64)
    prefetch_line((const char *)&endpoints[rank] + offset);
  if (lockstep->delivers)
    prefetch_line(&endpoints[MIN(lockstep->reaches[rank].highest, highest)].call.sends);
}

static void run_batch(int batch, void *data)
{
  Lockstep *lockstep = data;
  const Delivery delivery = delivery_of(lockstep);
  const RankRange own = ranks_of_batch(lockstep, batch);
  const int32_t end = lockstep->batches.at[batch + 1];
  for (int member = lockstep->batches.at[batch]; member < end; member++) {
    if (member + 2 < end)
      prefetch(lockstep, lockstep->members[member + 2], own.highest);
    if (lockstep->delivers)
      deliver_within_batch(&delivery, lockstep->members[member], own);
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

static bool has_ended(const Lockstep *lockstep)
{
  return fibers_ended(lockstep->fibers, lockstep->members[0]);
}

static void describe_posts(int batch, void *data)
{
  const Lockstep *lockstep = data;
  for (int member = lockstep->batches.at[batch]; member < lockstep->batches.at[batch + 1]; member++) {
    const int32_t rank = lockstep->members[member];
    lockstep->shapes[rank] = call_shape(call_of(lockstep, member), rank);
    lockstep->reaches[rank] = delivery_reach(call_of(lockstep, member), rank);
  }
}

static void prepare_step(Lockstep *lockstep)
{
  lockstep->delivers = false;
  local_job_drop_mail(lockstep->job);
  if (call_of(lockstep, 0)->kind != CALL_POST || has_ended(lockstep))
    return;
  local_job_address_posts(lockstep->job);
  run_batches(lockstep, describe_posts);
}

static void run_members(Lockstep *lockstep)
{
  run_batches(lockstep, run_batch);
  prepare_step(lockstep);
}

static void reduce(Lockstep *lockstep)
{
  const Team team = team_of(lockstep->members, lockstep->member_count, 1);
  const Call *first = call_of(lockstep, 0);
  reduction_total(&team, first->reduction, lockstep->sums, lockstep->stride, first->count, lockstep->total);
}

static void choose_members(Lockstep *lockstep, bool lost_only)
{
  const EsrRoster *roster = &lockstep->job->roster;
  const int width = lost_only ? lockstep->sharing : lockstep->batch_ranks;
  lockstep->member_count = 0;
  lockstep->batches.count = 0;
  for (int32_t rank = 0; rank < roster->ranks; rank++) {
    if (lost_only ? !roster->is_lost[rank] : lockstep->job->gone[rank])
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
    lockstep->statuses[rank] =
        lockstep->loss ? loss_aftermath(lockstep->loss, rank) : (lockstep->job->gone[rank] ? ESR_KILLED : status);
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
    run_batches(lockstep, run_batch);
    choose_members(lockstep, false);
    prepare_step(lockstep);
    return;
  }
  lockstep->loss = loss;
  if (loss_lets_run(loss, kind) &&
      ((kind == CALL_EXCHANGE && !lockstep->job->problem->skeleton) || kind == CALL_POST)) {
    lockstep->delivers = !loss;
    run_batches(lockstep, deliver_ahead);
  }
  lockstep->reduced = loss_lets_run(loss, kind) && (kind == CALL_REDUCE || kind == CALL_SUM_START);
  if (lockstep->reduced)
    reduce(lockstep);

  if (kind == CALL_SPLIT_LOST || kind == CALL_REJOIN ||
      (loss && lockstep->member_count < local_job_roster(lockstep->job)->ranks)) {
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
  while (!has_ended(lockstep) && !call_is_timed(call_of(lockstep, 0)))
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
  return has_ended(lockstep) ? 0 : lockstep->member_count;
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

/* Each memory serves whole batches. Where untouched pages count against a limit, there must be room for its own. */
static void interleave_memory(const Lockstep *lockstep)
{
  const int ranks = lockstep->job->roster.ranks;
  const int width = (MOST_STACKS + lockstep->batch_ranks - 1) / lockstep->batch_ranks * lockstep->batch_ranks;
  if (ranks <= MOST_STACKS ||
      (memory_counts_untouched() && ceil((double)ranks / width) * INTERLEAVED_SLACK_BYTES > memory_spare() / 4))
    return;
  for (int rank = 0; rank < ranks; rank++) {
    if (rank % width == 0)
      g_ptr_array_add(lockstep->memories, interleaved_create());
    lockstep->job->endpoints[rank].memory = lockstep->memories->pdata[lockstep->memories->len - 1];
  }
}

Lockstep *lockstep_start(LocalJob *job, int threads)
{
  const size_t ranks = (size_t)job->roster.ranks;
  const size_t stride = (size_t)method_most_reduced(job->settings.method);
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
                         .reaches = g_new0(RankRange, ranks),
                         .sums = g_new0(double, ranks *stride),
                         .stride = stride};
  interleave_memory(lockstep);
  job->runtime.packs_at_receiver = true;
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
