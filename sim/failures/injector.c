#include "failures/injector.h"

#include "base/array.h"
#include "base/progress.h"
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

static void happening_free(gpointer happening)
{
  g_array_unref(((Happening *)happening)->nodes);
  g_free(happening);
}

static void recovery_clear(gpointer recovery)
{
  g_array_unref(((RecoveryLog *)recovery)->nodes);
  g_array_unref(((RecoveryLog *)recovery)->replacements);
}

static void expect(Director *director, const Event *event)
{
  Happening *happening = g_new(Happening, 1);
  *happening = (Happening){.event = event, .recovery = -1, .nodes = new_numbers()};
  g_ptr_array_add(director->happenings, happening);
  g_ptr_array_add(director->waiting, happening);
}

Director *director_create(const Scenario *scenario, int32_t undisturbed_iterations)
{
  Director *director = g_new(Director, 1);
  *director = (Director){.scenario = scenario,
                         .cluster = cluster_create(scenario),
                         .lottery = undisturbed_iterations >= 0 ? lottery_create(scenario) : NULL,
                         .drawn = g_ptr_array_new_with_free_func(event_free),
                         .happenings = g_ptr_array_new_with_free_func(happening_free),
                         .waiting = g_ptr_array_new(),
                         .strikes = g_ptr_array_new_with_free_func(strike_free),
                         .recoveries = g_array_new(FALSE, FALSE, sizeof(RecoveryLog)),
                         .samples = g_array_new(FALSE, FALSE, sizeof(Sample)),
                         .lost = new_numbers(),
                         .undisturbed_iterations = undisturbed_iterations};
  g_array_set_clear_func(director->recoveries, recovery_clear);
  for (guint k = 0; director->lottery && k < scenario->events->len; k++)
    expect(director, scenario->events->pdata[k]);
  return director;
}

void director_free(Director *director)
{
  cluster_free(director->cluster);
  g_clear_pointer(&director->lottery, lottery_free);
  g_ptr_array_unref(director->drawn);
  g_ptr_array_unref(director->happenings);
  g_ptr_array_unref(director->waiting);
  g_ptr_array_unref(director->strikes);
  g_array_unref(director->recoveries);
  g_array_unref(director->samples);
  g_array_unref(director->lost);
  g_free(director);
}

static RecoveryLog *last_recovery(const Director *director)
{
  return &g_array_index(director->recoveries, RecoveryLog, director->recoveries->len - 1);
}

static bool is_due(const Director *director, const Event *event, EsrMark mark, double time)
{
  if (event->when == WHEN_TIME)
    return time >= event->at;
  if (event->when == WHEN_DURING) {
    const Happening *other = director->happenings->pdata[event->during];
    return mark.phase >= event->phase && other->recovery >= 0 &&
           other->recovery == (int)director->recoveries->len - 1 &&
           (mark.phase != ESR_PHASE_INNER_SOLVE || event->phase != mark.phase || mark.iteration >= event->at);
  }
  if (mark.phase < ESR_PHASE_EXCHANGE || mark.phase > ESR_PHASE_SECOND_REDUCTION)
    return false;
  const double total = director->undisturbed_iterations;
  const double iteration = event->when == WHEN_ITERATION ? event->at : fmin(floor(event->at * total + 1e-9), total - 1);
  return mark.iteration > iteration || (mark.iteration == iteration && mark.phase >= event->phase);
}

bool director_is_due(const Director *director, CallKind kind, EsrMark mark, double time)
{
  if (kind > CALL_AGREE || !director->lottery)
    return false;
  for (guint k = 0; k < director->waiting->len; k++)
    if (is_due(director, ((const Happening *)director->waiting->pdata[k])->event, mark, time))
      return true;
  return time >= lottery_next_time(director->lottery);
}

static void note_step(Director *director, EsrMark mark, double time)
{
  if (director->committed) { /* a recovery that failed is followed by no step */
    last_recovery(director)->completed = true;
    director->recovering = director->committed = false;
    g_array_set_size(director->lost, 0);
  }
  if (mark.phase < ESR_PHASE_RELOAD)
    director->iteration = mark.iteration;
  if (mark.phase == ESR_PHASE_EXCHANGE && director->phase != ESR_PHASE_EXCHANGE) {
    g_array_append_val(director->samples, ((Sample){mark.iteration, mark.residual, time}));
    progress_show_residual(mark, director->scenario->settings.tolerance);
  }
  if (mark.phase == ESR_PHASE_INNER_SOLVE && director->phase == mark.phase)
    last_recovery(director)->inner_iterations = MAX(last_recovery(director)->inner_iterations, mark.iteration + 1);
  if (mark.phase == ESR_PHASE_RESTORE)
    last_recovery(director)->resumed_at = mark.iteration;
  director->phase = mark.phase;
}

static void draw_failures(Director *director, double time)
{
  while (time >= lottery_next_time(director->lottery) && !director->gave_up) {
    const guint known = director->drawn->len;
    director->gave_up = lottery_drawn(director->lottery) == director->scenario->random.max_failures;
    if (!director->gave_up)
      lottery_draw(director->lottery, director->drawn);
    for (guint k = known; k < director->drawn->len; k++)
      expect(director, director->drawn->pdata[k]);
  }
}

static Strike *lose(Director *director, const GArray *nodes, double time)
{
  if (!director->recovering) {
    const RecoveryLog fresh = {
        .iteration = director->iteration, .began = time, .nodes = new_numbers(), .replacements = new_numbers()};
    g_array_append_val(director->recoveries, fresh);
    director->recovering = true;
    director->stage = STAGE_DETECTION;
    director->stage_began = time;
  }
  RecoveryLog *recovery = last_recovery(director);
  Strike *strike = cluster_replace(director->cluster, recovery->replacements);
  strike->exhausted |= director->gave_up;
  g_ptr_array_add(director->strikes, strike);
  recovery->attempts++;
  g_array_append_vals(recovery->nodes, nodes->data, nodes->len);
  for (guint k = 0; k < strike->moves->len; k++)
    g_array_append_val(director->lost, g_array_index(strike->moves, Move, k).rank);
  make_set(recovery->nodes);
  make_set(recovery->replacements);
  make_set(director->lost);
  return strike;
}

static bool breaks_network(const Director *director, const Event *event)
{
  bool network = event->cables->len > 0;
  for (guint k = 0; k < event->vertices->len; k++)
    network |= g_array_index(event->vertices, int32_t, k) >= director->scenario->platform->nodes;
  return network && event->kind == EVENT_FAIL;
}

Verdict director_judge(Director *director, CallKind kind, EsrMark mark, double time)
{
  note_step(director, mark, time);
  Verdict verdict = {.changed = director_is_due(director, kind, mark, time)};
  if (!verdict.changed)
    return verdict;
  draw_failures(director, time);
  g_autoptr(GPtrArray) due = g_ptr_array_new();
  for (guint k = 0; k < director->waiting->len;) {
    if (is_due(director, ((const Happening *)director->waiting->pdata[k])->event, mark, time))
      g_ptr_array_add(due, g_ptr_array_steal_index(director->waiting, k));
    else
      k++;
  }

  g_autoptr(GArray) nodes = new_numbers();
  bool inside = false;
  for (guint k = 0; k < due->len; k++) {
    Happening *happening = due->pdata[k];
    happening->reached = true;
    happening->iteration = director->iteration;
    happening->time = time;
    cluster_apply(director->cluster, happening->event, happening->nodes);
    g_array_append_vals(nodes, happening->nodes->data, happening->nodes->len);
    inside |= happening->event->inside && happening->nodes->len > 0;
    if (happening->nodes->len > 0)
      happening->recovery = (int)director->recoveries->len - director->recovering;
    if (breaks_network(director, happening->event))
      verdict.stall = director->scenario->reroute_delay;
  }
  if (nodes->len > 0 || director->gave_up) {
    Strike *strike = lose(director, nodes, time);
    strike->inside = inside;
    verdict.strike = strike;
  }
  return verdict;
}

static void enter_stage(Director *director, RecoveryStage stage, double time)
{
  last_recovery(director)->time[director->stage] += time - director->stage_began;
  director->stage = stage;
  director->stage_began = time;
}

double director_meet(Director *director, CallKind kind, EsrPhase phase, double time)
{
  const Scenario *scenario = director->scenario;
  if (kind == CALL_REPAIR) {
    enter_stage(director, STAGE_DETECTION, time);
    enter_stage(director, STAGE_RESPAWN, time + scenario->detection_delay);
    enter_stage(director, STAGE_RELOAD, time + scenario->detection_delay + scenario->respawn_delay);
    return scenario->detection_delay + scenario->respawn_delay;
  }
  if (phase >= ESR_PHASE_RELOAD)
    enter_stage(director, STAGE_RECONSTRUCTION, time);
  director->committed = phase == ESR_PHASE_RESTORE;
  return 0;
}

void director_close(Director *director, double time)
{
  if (director->recovering)
    enter_stage(director, director->stage, time);
}

void progress_show_residual(EsrMark mark, double tolerance)
{
  if (mark.phase == ESR_PHASE_EXCHANGE && mark.residual > 0)
    progress_update(log(mark.residual) / log(tolerance), NULL);
}
