#include "failures/injector.h"

#include "base/array.h"
#include "methods/method_common.h"
#include "runtime/sort.h"

#include <math.h>

static GArray *new_numbers(void)
{
  return g_array_sized_new(FALSE, FALSE, sizeof(int32_t), 1);
}

static void make_set(GArray *numbers)
{
  g_array_set_size(numbers, (guint)sort_unique(ELEMENTS(numbers, int32_t), numbers->len));
}

static void event_log_free(gpointer log)
{
  g_array_unref(((EventLog *)log)->nodes);
  g_free(log);
}

static void recovery_clear(gpointer recovery)
{
  g_array_unref(((RecoveryLog *)recovery)->nodes);
  g_array_unref(((RecoveryLog *)recovery)->replacements);
}

static void expect(Injector *injector, const Event *event)
{
  EventLog *log = g_new(EventLog, 1);
  *log = (EventLog){.event = event, .recovery = -1, .nodes = new_numbers()};
  g_ptr_array_add(injector->events, log);
  g_ptr_array_add(injector->waiting, log);
}

Injector *injector_create(const Scenario *scenario, int32_t undisturbed_iterations)
{
  Injector *injector = g_new(Injector, 1);
  *injector = (Injector){.scenario = scenario,
                         .cluster = cluster_create(scenario),
                         .random = undisturbed_iterations >= 0 ? random_failures_create(scenario) : NULL,
                         .drawn = g_ptr_array_new_with_free_func(event_free),
                         .events = g_ptr_array_new_with_free_func(event_log_free),
                         .waiting = g_ptr_array_new(),
                         .losses = g_ptr_array_new_with_free_func(loss_free),
                         .recoveries = g_array_new(FALSE, FALSE, sizeof(RecoveryLog)),
                         .samples = g_array_new(FALSE, FALSE, sizeof(Sample)),
                         .lost = new_numbers(),
                         .undisturbed_iterations = undisturbed_iterations};
  g_array_set_clear_func(injector->recoveries, recovery_clear);
  for (guint k = 0; injector->random && k < scenario->events->len; k++)
    expect(injector, scenario->events->pdata[k]);
  return injector;
}

void injector_free(Injector *injector)
{
  cluster_free(injector->cluster);
  g_clear_pointer(&injector->random, random_failures_free);
  g_ptr_array_unref(injector->drawn);
  g_ptr_array_unref(injector->events);
  g_ptr_array_unref(injector->waiting);
  g_ptr_array_unref(injector->losses);
  g_array_unref(injector->recoveries);
  g_array_unref(injector->samples);
  g_array_unref(injector->lost);
  g_free(injector);
}

static RecoveryLog *last_recovery(const Injector *injector)
{
  return &g_array_index(injector->recoveries, RecoveryLog, injector->recoveries->len - 1);
}

static bool is_due(const Injector *injector, const Event *event, EsrMark mark, double time)
{
  if (event->when == WHEN_TIME)
    return time >= event->at;
  if (event->when == WHEN_DURING) {
    const EventLog *other = injector->events->pdata[event->during];
    return mark.phase >= event->phase && other->recovery >= 0 &&
           other->recovery == (int)injector->recoveries->len - 1 &&
           (mark.phase != ESR_PHASE_INNER_SOLVE || event->phase != mark.phase || mark.iteration >= event->at);
  }
  if (mark.phase < ESR_PHASE_EXCHANGE || mark.phase > ESR_PHASE_SECOND_REDUCTION)
    return false;
  const double iteration = event_iteration(event, injector->undisturbed_iterations);
  const double step_end = (double)mark.iteration + method_stride(injector->scenario->settings.method);
  return mark.iteration > iteration || (step_end > iteration && mark.phase >= event->phase);
}

/* Whether an event would touch nothing but nodes that have no ranks. */
static bool is_idle(const Injector *injector, const Event *event)
{
  bool idle = event->kind == EVENT_FAIL && event->ranks->len == 0 && event->cables->len == 0;
  for (guint k = 0; idle && k < event->vertices->len; k++) {
    const int32_t vertex = g_array_index(event->vertices, int32_t, k);
    idle = vertex < injector->scenario->platform->nodes && injector->cluster->load[vertex] == 0;
  }
  return idle;
}

/* An idle node that restarts in place leaves no trace, so its failures are only counted. */
static bool is_draw_due(Injector *injector, double time)
{
  for (const Event *next = NULL; (next = random_failures_peek(injector->random)) != NULL && time >= next->at;) {
    if (!scenario_restarts_nodes(injector->scenario) || !is_idle(injector, next))
      return true;
    random_failures_draw(injector->random, NULL);
    injector->idle_failures++;
  }
  return false;
}

bool injector_is_due(Injector *injector, CallKind kind, EsrMark mark, double time)
{
  if (kind > CALL_AGREE || !injector->random)
    return false;
  for (guint k = 0; k < injector->waiting->len; k++)
    if (is_due(injector, ((const EventLog *)injector->waiting->pdata[k])->event, mark, time))
      return true;
  return is_draw_due(injector, time);
}

static void note_step(Injector *injector, EsrMark mark, double time)
{
  if (injector->committed) { /* a recovery that failed is followed by no step */
    last_recovery(injector)->completed = true;
    injector->recovering = injector->committed = false;
    g_array_set_size(injector->lost, 0);
  }
  if (mark.phase < ESR_PHASE_RELOAD)
    injector->iteration = mark.iteration;
  if (mark.phase == ESR_PHASE_EXCHANGE && injector->phase != ESR_PHASE_EXCHANGE)
    g_array_append_val(injector->samples, ((Sample){mark.iteration, mark.residual, time}));
  if (mark.phase == ESR_PHASE_INNER_SOLVE && injector->phase == mark.phase)
    last_recovery(injector)->inner_iterations = MAX(last_recovery(injector)->inner_iterations, mark.iteration + 1);
  if (mark.phase == ESR_PHASE_RESTORE)
    last_recovery(injector)->resumed_at = mark.iteration;
  injector->phase = mark.phase;
}

/* Failures of idle nodes do not count towards max-failures. */
static void draw_failures(Injector *injector, double time)
{
  while (is_draw_due(injector, time)) {
    const guint known = injector->drawn->len;
    if (!is_idle(injector, random_failures_peek(injector->random)))
      injector->gave_up = injector->counted_failures++ == injector->scenario->random.max_failures;
    if (injector->gave_up)
      return;
    random_failures_draw(injector->random, injector->drawn);
    for (guint k = known; k < injector->drawn->len; k++)
      expect(injector, injector->drawn->pdata[k]);
  }
}

static Loss *lose(Injector *injector, const GArray *nodes, double time)
{
  if (!injector->recovering) {
    const RecoveryLog fresh = {
        .iteration = injector->iteration, .began = time, .nodes = new_numbers(), .replacements = new_numbers()};
    g_array_append_val(injector->recoveries, fresh);
    injector->recovering = true;
    injector->part = RECOVERY_DETECTION;
    injector->part_began = time;
  }
  RecoveryLog *recovery = last_recovery(injector);
  Loss *loss = cluster_replace(injector->cluster, recovery->replacements);
  loss->exhausted |= injector->gave_up;
  g_ptr_array_add(injector->losses, loss);
  recovery->attempts++;
  g_array_append_vals(recovery->nodes, nodes->data, nodes->len);
  for (guint k = 0; k < loss->moves->len; k++)
    g_array_append_val(injector->lost, g_array_index(loss->moves, Move, k).rank);
  make_set(recovery->nodes);
  make_set(recovery->replacements);
  make_set(injector->lost);
  return loss;
}

static bool breaks_network(const Injector *injector, const Event *event)
{
  bool network = event->cables->len > 0;
  for (guint k = 0; k < event->vertices->len; k++)
    network |= g_array_index(event->vertices, int32_t, k) >= injector->scenario->platform->nodes;
  return network && event->kind == EVENT_FAIL;
}

Disruption injector_enter_step(Injector *injector, CallKind kind, EsrMark mark, double time)
{
  note_step(injector, mark, time);
  Disruption disruption = {0};
  if (!injector_is_due(injector, kind, mark, time))
    return disruption;
  draw_failures(injector, time);
  g_autoptr(GPtrArray) due = g_ptr_array_new();
  for (guint k = 0; k < injector->waiting->len;) {
    if (is_due(injector, ((const EventLog *)injector->waiting->pdata[k])->event, mark, time))
      g_ptr_array_add(due, g_ptr_array_steal_index(injector->waiting, k));
    else
      k++;
  }

  g_autoptr(GArray) nodes = new_numbers();
  bool inside = false;
  for (guint k = 0; k < due->len; k++) {
    EventLog *log = due->pdata[k];
    log->reached = true;
    log->iteration = injector->iteration;
    log->time = time;
    log->in_recovery = injector->recovering;
    log->idle = is_idle(injector, log->event);
    injector->idle_failures += log->idle;
    disruption.changed |= !log->idle;
    cluster_apply(injector->cluster, log->event, log->nodes);
    g_array_append_vals(nodes, log->nodes->data, log->nodes->len);
    inside |= log->event->inside && log->nodes->len > 0;
    if (log->nodes->len > 0)
      log->recovery = (int)injector->recoveries->len - injector->recovering;
    if (breaks_network(injector, log->event))
      disruption.stall = injector->scenario->reroute_delay;
  }
  if (nodes->len > 0 || injector->gave_up) {
    Loss *loss = lose(injector, nodes, time);
    loss->inside = inside;
    loss->last = injector->waiting->len == 0 && !random_failures_peek(injector->random);
    disruption.loss = loss;
    disruption.changed = true;
  }
  return disruption;
}

static void enter_part(Injector *injector, RecoveryPart part, double time)
{
  last_recovery(injector)->time[injector->part] += time - injector->part_began;
  injector->part = part;
  injector->part_began = time;
}

double injector_synchronize(Injector *injector, CallKind kind, EsrPhase phase, double time)
{
  const Scenario *scenario = injector->scenario;
  if (kind == CALL_REPAIR) {
    enter_part(injector, RECOVERY_DETECTION, time);
    enter_part(injector, RECOVERY_RESPAWN, time + scenario->detection_delay);
    enter_part(injector, RECOVERY_RELOAD, time + scenario->detection_delay + scenario->respawn_delay);
    if (scenario->replacement == REPLACE_REQUEUE) /* a job that has ended has no nodes to lose */
      random_failures_postpone(injector->random, scenario->detection_delay + scenario->respawn_delay);
    return scenario->detection_delay + scenario->respawn_delay;
  }
  if (phase >= ESR_PHASE_RELOAD)
    enter_part(injector, RECOVERY_RECONSTRUCTION, time);
  injector->committed = phase == ESR_PHASE_RESTORE;
  return 0;
}

/* A step of an s-step method reaches up to the next, unless that has gone back. */
int64_t injector_iterations_begun(const Injector *injector, int32_t reached)
{
  const int32_t stride = method_stride(injector->scenario->settings.method);
  const Sample *samples = ELEMENTS(injector->samples, Sample);
  int64_t count = 0;
  for (guint k = 0; k < injector->samples->len; k++) {
    const int32_t gain = (k + 1 < injector->samples->len ? samples[k + 1].iteration : reached) - samples[k].iteration;
    count += gain > 0 ? MIN(gain, stride) : stride;
  }
  return count;
}

void injector_close(Injector *injector, double time)
{
  if (injector->recovering)
    enter_part(injector, injector->part, time);
}
