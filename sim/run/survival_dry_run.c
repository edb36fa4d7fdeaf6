#include "run/survival_dry_run.h"

#include "resilience/strategy.h"
#include "runtime/sort.h"
#include "solve/in_process_runtime.h"

#include <math.h>

/* When an event struck, or would. One that waits for a recovery has the time of the failure that it follows. */
static double time_of(const Timeline *actual, const EventLog *log, double pace)
{
  const Injector *injector = actual->injector;
  const Event *event = log->event;
  if (log->reached)
    return log->time;
  if (event->when == WHEN_DURING)
    return time_of(actual, injector->events->pdata[event->during], pace);
  if (event->when == WHEN_TIME)
    return fmax(event->at, actual->time);
  const double named = event_iteration(event, injector->undisturbed_iterations);
  if (named > injector->undisturbed_iterations)
    return INFINITY;
  const double iteration = named - fmod(named, method_stride(injector->scenario->settings.method)); /* its step's */
  return actual->time + (iteration - injector->iteration + (int)event->phase / 100.0) * pace;
}

static int earlier_first(gconstpointer a, gconstpointer b, gpointer data)
{
  (void)data;
  const TimedEvent *left = a, *right = b;
  if (left->time != right->time)
    return left->time < right->time ? -1 : 1;
  return (left->event->when == WHEN_DURING) - (right->event->when == WHEN_DURING);
}

TimedEvents dry_run_events(const Timeline *actual, double undisturbed_time)
{
  const Injector *injector = actual->injector;
  const double pace = undisturbed_time / MAX(injector->undisturbed_iterations, 1);
  const double delays = injector->scenario->detection_delay + injector->scenario->respawn_delay;
  g_autoptr(GArray) sorted = g_array_new(FALSE, FALSE, sizeof(TimedEvent));
  for (guint k = 0; k < injector->events->len; k++) {
    const EventLog *log = injector->events->pdata[k];
    const TimedEvent timed = {log->event, time_of(actual, log, pace),
                              log->reached ? log->in_recovery : log->event->when == WHEN_DURING};
    if (isfinite(timed.time))
      g_array_append_val(sorted, timed);
  }
  g_array_sort_with_data(sorted, earlier_first, NULL);
  TimedEvents events = {0};
  for (guint k = 0; k < sorted->len; k++) {
    TimedEvent timed = g_array_index(sorted, TimedEvent, k);
    const double gap = k > 0 ? timed.time - events.at[k - 1].time : INFINITY;
    timed.joins |= gap == 0 || (timed.event->when == WHEN_TIME && timed.time >= actual->time && gap <= delays);
    *LIST_ADD(events) = timed;
  }
  return events;
}

/* Applies the events of one step from `*k` on, and notes where the lost ranks go. Returns false if some cannot. */
static bool strike(Cluster *cluster, TimedEvents events, guint *k, GArray *moves)
{
  g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(int32_t));
  const TimedEvent first = events.at[*k];
  do
    cluster_apply(cluster, events.at[(*k)++].event, nodes);
  while (*k < events.count && events.at[*k].time == first.time && events.at[*k].event->when != WHEN_DURING &&
         first.event->when != WHEN_DURING);
  Loss *loss = cluster_replace(cluster, nodes);
  const bool replaced = !loss->exhausted;
  g_array_append_vals(moves, loss->moves->data, loss->moves->len);
  loss_free(loss);
  return replaced;
}

static bool copies_remain(const Plan *plan, const EsrRoster *roster, const EsrSettings *settings, const GArray *moves)
{
  g_autoptr(GArray) lost = g_array_new(FALSE, FALSE, sizeof(int32_t));
  for (guint k = 0; k < moves->len; k++)
    g_array_append_val(lost, (int32_t){roster_rank_of(roster, g_array_index(moves, Move, k).rank)});
  g_array_sort(lost, compare_indices);
  return !strategy_uses_copies(settings) || plan_would_survive(plan, roster, settings, lost);
}

DryRunOutcome dry_run(const Plan *plan, const Scenario *variant, TimedEvents events)
{
  g_autoptr(Cluster) cluster = cluster_create(variant);
  g_auto(EsrRoster) roster = roster_create(variant, &variant->settings);
  g_autoptr(Survivors) survivors = NULL;
  g_autoptr(Plan) later = NULL; /* theirs */
  bool copies_remained = true;
  for (guint k = 0; k < events.count;) {
    g_autoptr(GArray) moves = g_array_new(FALSE, FALSE, sizeof(Move));
    do {
      if (!strike(cluster, events, &k, moves))
        return DRY_RUN_NO_REPLACEMENT;
    } while (k < events.count && events.at[k].joins);
    copies_remained = copies_remained && copies_remain(later ? later : plan, later ? &survivors->roster : &roster,
                                                       &variant->settings, moves);
    roster_move(&roster, moves);
    if (variant->replacement != REPLACE_REBALANCE || k == events.count || !copies_remained ||
        !strategy_uses_copies(&variant->settings))
      continue;
    g_clear_pointer(&later, plan_free);
    g_clear_pointer(&survivors, survivors_free);
    survivors = survivors_create(plan->problem, &roster, cluster->gone);
    later = plan_create(&survivors->rebalanced->problem);
  }
  return copies_remained ? DRY_RUN_SURVIVED : DRY_RUN_NO_COPY;
}
