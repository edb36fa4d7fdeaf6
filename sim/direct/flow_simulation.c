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

#include "base/prefetch.h"
#include "direct/agenda.h"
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

/* So many flows before its own start, a path is fetched, and after half of them its links. */
enum { FETCH_AHEAD = 8 };
/* So few stay in the caches anyway. */
static const int32_t cached_paths = 10000;

/* What each flow on a path has moved. */
typedef struct {
  _Alignas(CACHE_LINE_BYTES) double progress;
  double since, rate;
  double latency;
  double goal, amount; /* of the flow that ends next, if it has any */
  Waiters waiters;
  TransferHeap *others;
} Motion;

struct Traffic {
  double time;
  bool rough;
  Effort *effort;
  MaxMin system;
  Motion *motions;                 /* as many as the system has room for paths */
  DelayQueue waiting;              /* transfers */
  Agenda moving;                   /* paths, by the end of their first flow */
  int32_t *changed, changed_count; /* links */
  double changes, moments, last_change;
  double changes_due, delay, deadline;
  double work, slack;
};

Traffic *traffic_create(int32_t links, double acknowledged, double time, bool rough, Effort *effort)
{
  Traffic *traffic = g_new(Traffic, 1);
  *traffic = (Traffic){.time = time, .rough = rough, .effort = effort, .changed = g_new(int32_t, (size_t)links)};
  max_min_init(&traffic->system, links, acknowledged);
  return traffic;
}

void traffic_free(Traffic *traffic)
{
  for (int32_t path = 0; path < traffic->system.paths_in_all; path++)
    g_free(traffic->motions[path].others);
  huge_free(traffic->motions);
  max_min_clear(&traffic->system);
  delay_queue_clear(&traffic->waiting);
  agenda_clear(&traffic->moving);
  g_free(traffic->changed);
  g_free(traffic);
}

int32_t traffic_add_path(Traffic *traffic, const PathPlan *plan)
{
  const size_t before = (size_t)traffic->system.path_room;
  const int32_t path = max_min_add_path(&traffic->system, plan);
  const size_t room = (size_t)traffic->system.path_room;
  if (room > before)
    traffic->motions = huge_grow(traffic->motions, room * sizeof(Motion));
  traffic->motions[path].latency = plan->latency;
  return path;
}

double traffic_latency(const Traffic *traffic, int32_t path)
{
  return traffic->motions[path].latency;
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

static void fill_in(Transfer *transfer, double amount, Waiters waiters, int32_t path)
{
  transfer->amount = amount;
  transfer->waiters = waiters;
  transfer->path = path;
}

void traffic_start(Traffic *traffic, int32_t path, double delay, double amount, Waiters waiters)
{
  fill_in(delay_queue_add(&traffic->waiting, traffic->time + delay, delay, path != NO_PATH), amount, waiters, path);
}

static void prefetch_path(const Traffic *traffic, int32_t path)
{
  prefetch_line(&traffic->system.paths[path]);
  prefetch_line(&traffic->motions[path]);
  prefetch_line(&traffic->moving.rest.place[path]);
}

/* Of two paths that are to come, the sooner one has been fetched as the later one before. */
static void prefetch_paths(const Traffic *traffic, int32_t sooner, int32_t later)
{
  if (later != NO_PATH)
    prefetch_path(traffic, later);
  if (sooner != NO_PATH) {
    max_min_prefetch_links(&traffic->system, sooner);
    prefetch_line(traffic->motions[sooner].others);
  }
}

static void catch_up(Motion *motion, double time)
{
  if (time > motion->since) {
    motion->progress += motion->rate * (time - motion->since);
    motion->since = time;
  }
}

static double end_of(const Traffic *traffic, const Motion *motion)
{
  const double end = motion->since + (motion->goal - motion->progress) / motion->rate;
  return MAX(end, traffic->time);
}

static void reschedule(Traffic *traffic, int32_t path)
{
  agenda_move(&traffic->moving, path, end_of(traffic, &traffic->motions[path]));
}

static void note_change(Traffic *traffic, int32_t index)
{
  SharedLink *link = &traffic->system.links[index];
  if (traffic->changed_count == 0)
    traffic->deadline = traffic->time + traffic->delay;
  if (link->changes++ == 0)
    traffic->changed[traffic->changed_count++] = index;
  link->times += traffic->time;
}

/* A flow has started or ended on a path. Until the next solve, a path gets its weight's part of its fullest link, which
 * is its rate for good if it is alone. */
static void change_path(Traffic *traffic, int32_t index, int32_t change)
{
  MaxMin *system = &traffic->system;
  const Path *path = &system->paths[index];
  max_min_change(system, index, change);
  bool alone = true, matters = false;
  double rate = path->limit;
  const int32_t *links = max_min_links(system, path);
  for (int32_t k = 0; k < path->length; k++) {
    SharedLink *link = &system->links[links[k]];
    const bool shared = link->users > (path->flows > 0);
    const double weight = max_min_share(system, path, k) * path->weight;
    link->load = MAX(shared ? link->load + change * weight : 0, path->flows * weight);
    if (rate * link->load > link->capacity * path->weight)
      rate = link->capacity * path->weight / link->load;
    alone &= !shared;
    if (shared && (path->flows > 0 || link->full)) {
      note_change(traffic, links[k]);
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
    traffic->motions[index].rate = rate;
}

static void put_first(Motion *motion, double goal, const Transfer *transfer)
{
  motion->goal = goal;
  motion->amount = transfer->amount;
  motion->waiters = transfer->waiters;
}

static void begin_moving(Traffic *traffic, const Transfer *transfer)
{
  const int32_t path = transfer->path;
  Motion *motion = &traffic->motions[path];
  const bool is_idle = traffic->system.paths[path].flows == 0;
  if (is_idle) {
    motion->progress = motion->rate = 0;
    motion->since = traffic->time;
  }
  catch_up(motion, traffic->time);
  const double goal = motion->progress + transfer->amount, rate = motion->rate;
  const bool is_first = is_idle || goal < motion->goal;
  if (!is_first)
    fill_in(transfer_heap_add(&motion->others, goal), transfer->amount, transfer->waiters, path);
  else if (!is_idle)
    fill_in(transfer_heap_add(&motion->others, motion->goal), motion->amount, motion->waiters, path);
  if (is_first)
    put_first(motion, goal, transfer);
  change_path(traffic, path, 1);
  if (is_idle)
    agenda_add(&traffic->moving, path, end_of(traffic, motion));
  else if (is_first || motion->rate != rate)
    reschedule(traffic, path);
}

static Waiters end_moving(Traffic *traffic, int32_t path)
{
  Motion *motion = &traffic->motions[path];
  const Waiters waiters = motion->waiters;
  catch_up(motion, traffic->time);
  change_path(traffic, path, -1);
  if (!transfer_heap_is_empty(motion->others)) {
    put_first(motion, transfer_heap_first_key(motion->others), motion->others->entries);
    transfer_heap_drop(motion->others);
    reschedule(traffic, path);
  } else {
    agenda_drop(&traffic->moving);
  }
  prefetch_paths(traffic, agenda_ahead(&traffic->moving, AGENDA_FRONT - FETCH_AHEAD / 2 - 2),
                 agenda_ahead(&traffic->moving, AGENDA_FRONT - 2));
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
    times += system->links[system->reached_links[k]].times;
    changes += system->links[system->reached_links[k]].changes;
  }
  const int32_t *end = system->reached_paths + system->path_count;
  for (const int32_t *index = system->reached_paths; index < end; index++) {
    if (end - index > FETCH_AHEAD)
      prefetch_path(traffic, index[FETCH_AHEAD]);
    const Path *path = &system->paths[*index];
    Motion *motion = &traffic->motions[*index];
    const double rate = path->weight * path->level;
    const double inverse = rate / (motion->amount + latency_share * motion->latency * rate);
    durations->inverse += inverse;
    durations->plain += 1 / inverse;
    traffic->effort->shares += traffic->moments * path->flows;
    if (fabs(rate - motion->rate) <= 1e-9 * rate)
      continue;
    const SharedLink *cause = path->bottleneck >= 0 ? &system->links[path->bottleneck] : NULL;
    catch_up(motion,
             fmin(cause && cause->changes > 0 ? cause->times / cause->changes : times / changes, traffic->time));
    motion->rate = rate;
    reschedule(traffic, *index);
  }
}

static void share_anew(Traffic *traffic)
{
  double visited = 0;
  Durations durations = {0};
  for (int32_t k = 0; k < traffic->changed_count; k++) {
    if (traffic->system.paths_in_all > cached_paths)
      max_min_prefetch(&traffic->system, traffic->changed + k, traffic->changed_count - k);
    max_min_solve(&traffic->system, traffic->changed[k]);
    for (int32_t first = 0; first < MIN(traffic->system.path_count, FETCH_AHEAD); first++)
      prefetch_path(traffic, traffic->system.reached_paths[first]);
    adopt_rates(traffic, &durations);
    visited += traffic->system.path_count;
  }
  max_min_end(&traffic->system);
  for (int32_t k = 0; k < traffic->changed_count; k++) {
    SharedLink *link = &traffic->system.links[traffic->changed[k]];
    link->times = link->changes = 0;
  }
  traffic->changes = traffic->moments = traffic->changed_count = 0;
  if (visited > 1000)
    progress_tick();
  const double paths = traffic->system.paths_in_all;
  const bool rough = traffic->rough && paths > many_paths;
  const double usual =
      durations.inverse > 0 ? fmax(visited / durations.inverse, least_usual_share * durations.plain / visited) : 0;
  const double by_slack = paths > very_many_paths ? fmin(slack_share * traffic->slack, rough_delay_share * usual) : 0;
  const double by_work = fmax(fmin(work_share * traffic->work, most_delay_share * usual), by_slack);
  const bool is_slight = by_work > longest_delay_share * usual;
  traffic->changes_due = visited / (rough || is_slight ? rough_visits : fmax(least_visits, visits_in_all / paths));
  traffic->delay = fmax((rough ? rough_delay_share : longest_delay_share) * usual, by_work);
}

Waiters traffic_waiters_ahead(const Traffic *traffic, uint32_t others)
{
  const int32_t path = agenda_ahead(&traffic->moving, others);
  return path == NO_PATH ? (Waiters){NOBODY, NOBODY} : traffic->motions[path].waiters;
}

bool traffic_advance(Traffic *traffic, Waiters *waiters)
{
  for (;;) {
    const HeapEntry end = agenda_first(&traffic->moving);
    const double start = delay_queue_first_key(&traffic->waiting), next = MIN(start, end.key);
    if (traffic->changed_count > 0 && next > traffic->time + instant &&
        (traffic->changes >= traffic->changes_due || next > traffic->deadline)) {
      share_anew(traffic);
      continue;
    }
    if (delay_queue_is_empty(&traffic->waiting) && end.item < 0)
      return false;
    traffic->time = next;
    if (end.key < start) {
      *waiters = end_moving(traffic, end.item);
      return true;
    }
    Transfer transfer;
    delay_queue_take(&traffic->waiting, &transfer);
    if (transfer.path == NO_PATH) {
      *waiters = transfer.waiters;
      return true;
    }
    prefetch_paths(traffic, delay_queue_path_ahead(&traffic->waiting, FETCH_AHEAD / 2),
                   delay_queue_path_ahead(&traffic->waiting, FETCH_AHEAD));
    begin_moving(traffic, &transfer);
  }
}
