/* A flow that starts at t_0, with the delay d and the amount A, ends at the time t_1 for which
 *
 *     integral from t_0 + d to t_1 of r_p(t) dt = A,
 *
 * where r_p is the rate that max_min_sharing.h gives each flow on its path p. So a path keeps one running integral,
 * its `progress`, and a flow ends when that has grown by A. The rates change only when a flow starts or ends.
 *
 * Each start and end happens at its own time, but the links are not shared anew after every one. Where thousands of
 * paths hang together, changes are collected until they have paid for a solve, or until a small part of a flow's
 * usual duration has passed. The new rates then count from the mean time of those changes, which cancels the error
 * of the delay to first order. One of n flows on a path counts as 1 / n of a change, since it moves the rates by no
 * more. Among a few paths, every change is solved at once, unless the flows are so short beside the ranks' work that
 * their rates hardly matter. */
#include "direct/flow_simulation.h"

#include "direct/delay_queue.h"
#include "direct/max_min_sharing.h"

/* The paths that a solve may visit for each change: at least so many, and in a small job so many over all of its paths.
 */
static const double least_visits = 6, visits_in_all = 1e6;
/* That small part. Some of a flow's latency counts as duration, or a few bytes would call for a solve every 0.1 ns. */
static const double longest_delay_share = 0.01, latency_share = 0.2;
/* The usual duration is the harmonic mean. Where a few bytes travel beside megabytes, it counts as at least this share
 * of the plain mean. */
static const double least_usual_share = 0.1;
/* The same two for a job with so many paths that is timed roughly. Its iterations are then off by about 0.01%. */
static const double many_paths = 4000, rough_visits = 2, rough_delay_share = 0.1;
/* Where flows are short beside the work between them, changes are also collected for this share of the mean work, but
 * at most for that share of the usual duration. */
static const double work_share = 1e-4, most_delay_share = 0.3;
/* Among so very many paths, they are also collected for this share of the slack, up to the rough share. */
static const double very_many_paths = 1e5, slack_share = 2e-3;
/* Events that are closer than this are simultaneous. */
static const double instant = 1e-13;

/* What each flow on a path has moved. */
typedef struct {
  double progress, since, rate;
  double latency;
  Transfer first; /* the flow that ends next, if it has any */
  TransferHeap others;
} Motion;

typedef struct {
  double load;  /* its flows, by weight and share */
  double times; /* the sum over the changes since the last solve */
  int32_t changes;
} LinkLog;

struct Traffic {
  double time;
  bool rough;
  Effort *effort;
  MaxMin system;
  LIST(Motion) motions;
  LinkLog *logs;
  DelayQueue waiting;              /* transfers */
  IndexedHeap moving;              /* paths, by the end of their first flow */
  int32_t *changed, changed_count; /* links */
  double changes, moments, last_change;
  double changes_due, delay, deadline;
  double work, slack;
};

Traffic *traffic_create(int32_t links, double time, bool rough, Effort *effort)
{
  Traffic *traffic = g_new(Traffic, 1);
  *traffic = (Traffic){.time = time,
                       .rough = rough,
                       .effort = effort,
                       .logs = g_new0(LinkLog, (size_t)links),
                       .changed = g_new(int32_t, (size_t)links)};
  max_min_init(&traffic->system, links);
  return traffic;
}

void traffic_free(Traffic *traffic)
{
  max_min_clear(&traffic->system);
  delay_queue_clear(&traffic->waiting);
  heap_clear(&traffic->moving);
  for (guint path = 0; path < traffic->motions.count; path++)
    g_free(traffic->motions.at[path].others.entries);
  g_free(traffic->motions.at);
  g_free(traffic->logs);
  g_free(traffic->changed);
  g_free(traffic);
}

int32_t traffic_add_path(Traffic *traffic, double latency, double weight, double limit)
{
  *LIST_ADD(traffic->motions) = (Motion){.latency = latency};
  return max_min_add_path(&traffic->system, weight, limit);
}

void traffic_add_link(Traffic *traffic, int32_t link, double capacity, double share)
{
  max_min_add_use(&traffic->system, link, capacity, share);
}

/* It is asked for a flow that is to start, so the path's links are fetched meanwhile. */
double traffic_latency(const Traffic *traffic, int32_t path)
{
  const Use *uses = &traffic->system.uses.at[traffic->system.paths.at[path].first_use];
  __builtin_prefetch(uses);
  __builtin_prefetch((const char *)uses + 64);
  return traffic->motions.at[path].latency;
}

void traffic_note_work(Traffic *traffic, double seconds, double weight)
{
  traffic->work += weight * (seconds - traffic->work);
}

void traffic_set_slack(Traffic *traffic, double seconds)
{
  traffic->slack = seconds;
}

double traffic_time(const Traffic *traffic)
{
  return traffic->time;
}

void traffic_start(Traffic *traffic, int32_t path, double delay, double amount, Waiters waiters)
{
  delay_queue_add(&traffic->waiting, (Transfer){traffic->time + delay, amount, waiters, path}, delay);
}

static void catch_up(Motion *motion, double time)
{
  if (time > motion->since) {
    motion->progress += motion->rate * (time - motion->since);
    motion->since = time;
  }
}

static void schedule(Traffic *traffic, int32_t path)
{
  const Motion *motion = &traffic->motions.at[path];
  const double end = motion->since + (motion->first.key - motion->progress) / motion->rate;
  heap_set(&traffic->moving, path, MAX(end, traffic->time));
}

static void note_change(Traffic *traffic, int32_t link)
{
  LinkLog *log = &traffic->logs[link];
  if (traffic->changed_count == 0)
    traffic->deadline = traffic->time + traffic->delay;
  if (log->changes++ == 0)
    traffic->changed[traffic->changed_count++] = link;
  log->times += traffic->time;
}

/* A flow has started or ended on a path. Until the next solve, a path gets its weight's part of its fullest link, which
 * is its rate for good if it is alone. */
static void change_path(Traffic *traffic, int32_t index, int32_t change)
{
  MaxMin *system = &traffic->system;
  const Path *path = &system->paths.at[index];
  max_min_change(system, index, change);
  bool alone = true, matters = false;
  double rate = path->limit;
  for (const Use *use = system->uses.at + path->first_use; use < system->uses.at + path->end_use; use++) {
    const SharedLink *link = &system->links[use->link];
    const bool shared = path->flows > 0 ? !use_is_alone(use) : link->first_use != 0;
    double *load = &traffic->logs[use->link].load;
    *load =
        MAX(shared ? *load + (double)change * use->share * path->weight : 0, path->flows * (use->share * path->weight));
    if (rate * *load > link->capacity * path->weight)
      rate = link->capacity * path->weight / *load;
    alone &= !shared;
    if (shared && (path->flows > 0 || link->full)) {
      note_change(traffic, use->link);
      matters = true;
    }
  }
  traffic->changes += matters ? 1.0 / MAX(path->flows, 1) : 0;
  if (traffic->time > traffic->last_change + instant) {
    traffic->moments += !alone;
    traffic->effort->shares += alone ? path->flows : 0;
    traffic->last_change = traffic->time;
  }
  if (alone || (change > 0 && path->flows == 1))
    traffic->motions.at[index].rate = rate;
}

static void begin_moving(Traffic *traffic, Transfer transfer)
{
  Motion *motion = &traffic->motions.at[transfer.path];
  const bool is_idle = traffic->system.paths.at[transfer.path].flows == 0;
  if (is_idle)
    *motion = (Motion){.since = traffic->time, .latency = motion->latency, .others = motion->others};
  catch_up(motion, traffic->time);
  transfer.key = motion->progress + transfer.amount;
  const bool is_first = is_idle || transfer.key < motion->first.key;
  const double rate = motion->rate;
  if (!is_idle)
    transfer_heap_add(&motion->others, is_first ? motion->first : transfer);
  if (is_first)
    motion->first = transfer;
  change_path(traffic, transfer.path, 1);
  if (is_first || motion->rate != rate)
    schedule(traffic, transfer.path);
}

static Waiters end_moving(Traffic *traffic, int32_t path)
{
  Motion *motion = &traffic->motions.at[path];
  const Waiters waiters = motion->first.waiters;
  catch_up(motion, traffic->time);
  change_path(traffic, path, -1);
  if (motion->others.count > 0) {
    motion->first = transfer_heap_take(&motion->others);
    schedule(traffic, path);
  } else {
    heap_take(&traffic->moving);
  }
  return waiters;
}

/* Sums over the first flows of paths. */
typedef struct {
  double plain, inverse;
} Durations;

/* Gives the paths of the last solve their rates, and adds their durations. */
static void adopt_rates(Traffic *traffic, Durations *durations)
{
  const MaxMin *system = &traffic->system;
  double times = 0, changes = 0;
  for (int32_t k = 0; k < system->link_count; k++) {
    times += traffic->logs[system->reached_links[k]].times;
    changes += traffic->logs[system->reached_links[k]].changes;
  }
  for (const int32_t *index = system->reached_paths; index < system->reached_paths + system->path_count; index++) {
    const Path *path = &system->paths.at[*index];
    Motion *motion = &traffic->motions.at[*index];
    const double rate = path->weight * path->level;
    const double inverse = rate / (motion->first.amount + latency_share * motion->latency * rate);
    durations->inverse += inverse;
    durations->plain += 1 / inverse;
    traffic->effort->shares += traffic->moments * path->flows;
    if (fabs(rate - motion->rate) <= 1e-9 * rate)
      continue;
    const LinkLog *cause = path->bottleneck >= 0 ? &traffic->logs[path->bottleneck] : NULL;
    catch_up(motion,
             fmin(cause && cause->changes > 0 ? cause->times / cause->changes : times / changes, traffic->time));
    motion->rate = rate;
    schedule(traffic, *index);
  }
}

static void share_anew(Traffic *traffic)
{
  double visited = 0;
  Durations durations = {0};
  max_min_begin(&traffic->system);
  for (int32_t k = 0; k < traffic->changed_count; k++) {
    max_min_solve(&traffic->system, traffic->changed[k]);
    adopt_rates(traffic, &durations);
    visited += traffic->system.path_count;
  }
  for (int32_t k = 0; k < traffic->changed_count; k++)
    traffic->logs[traffic->changed[k]] = (LinkLog){.load = traffic->logs[traffic->changed[k]].load};
  traffic->changes = traffic->moments = traffic->changed_count = 0;
  if (visited > 1000)
    progress_tick();
  const double paths = traffic->system.paths.count;
  const bool rough = traffic->rough && paths > many_paths;
  const double usual =
      durations.inverse > 0 ? fmax(visited / durations.inverse, least_usual_share * durations.plain / visited) : 0;
  const double by_slack = paths > very_many_paths ? fmin(slack_share * traffic->slack, rough_delay_share * usual) : 0;
  const double by_work = fmax(fmin(work_share * traffic->work, most_delay_share * usual), by_slack);
  const bool is_slight = by_work > longest_delay_share * usual;
  traffic->changes_due = visited / (rough || is_slight ? rough_visits : fmax(least_visits, visits_in_all / paths));
  traffic->delay = fmax((rough ? rough_delay_share : longest_delay_share) * usual, by_work);
}

bool traffic_advance(Traffic *traffic, Waiters *waiters)
{
  for (;;) {
    const HeapEntry end = heap_first(&traffic->moving);
    const double start = delay_queue_first_key(&traffic->waiting), next = MIN(start, end.key);
    if (traffic->changed_count > 0 && next > traffic->time + instant &&
        (traffic->changes >= traffic->changes_due || next > traffic->deadline)) {
      share_anew(traffic);
      continue;
    }
    if (traffic->waiting.used == 0 && traffic->waiting.others.count == 0 && end.item < 0)
      return false;
    traffic->time = next;
    if (end.key < start) {
      *waiters = end_moving(traffic, end.item);
      return true;
    }
    const Transfer transfer = delay_queue_take(&traffic->waiting);
    if (transfer.path == NO_PATH) {
      *waiters = transfer.waiters;
      return true;
    }
    begin_moving(traffic, transfer);
  }
}
