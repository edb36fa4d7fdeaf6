/* The ranks replay a queue of steps, which the first rank to need another one extends from the recording. After each
 * reduction, that rank looks ahead through the known cycles: whole cycles back to the present situation never enter the
 * queue, and only add their time. */
#include "timing/modes.h"

#include "direct/engine.h"
#include "resilience/strategy.h"
#include "solve/step_reader.h"
#include "timing/steady_state_detection.h"

#include <math.h>

typedef struct {
  StepTimer timer;
  StepReader *steps;
  bool plain;
  Cycles *cycles;
  GArray *queue;
  int64_t next_entry; /* the first step that no rank has entered */
  bool situation_due; /* the step before it ends a reduction whose situation is not noted yet */
  bool disturbed;     /* that step changed the machine */
  bool sum_open;
  /* The step that began the last reduction, or -1; when each rank entered it; and a hash of the steps from there. */
  int64_t reduction;
  double *entries;
  uint64_t trail;
  int64_t skipped;
  bool (*goes_on)(const Network *network); /* may be NULL */
  bool abandoned;
} Playback;

static MarkedStep *queued(const Playback *playback, int64_t step)
{
  return &g_array_index(playback->queue, MarkedStep, step);
}

static const Step *recorded(void *playback, int64_t step)
{
  return queued(playback, step)->step;
}

static int32_t sample_of(const Playback *playback, EsrMark mark)
{
  const RankNoise *noise = playback->timer.network->noise;
  return noise ? rank_noise_sample(noise, mark) : 0;
}

static void note_first_entry(Playback *playback, int64_t index, double time)
{
  const Step *step = queued(playback, index)->step;
  const CallKind kind = step_kind(step, playback->plain);
  /* A change takes effect at a barrier within its step, so that step tells nothing of either machine. Barriers with
   * effects of their own are never skipped. */
  const bool is_barrier = kind >= CALL_AGREE && kind != CALL_NOTHING;
  if (playback->disturbed || is_barrier) {
    cycles_clear(playback->cycles);
    playback->reduction = -1;
  } else {
    cycles_note_step(playback->cycles, step, sample_of(playback, queued(playback, index)->mark), time);
  }
  if (kind == CALL_SUM_START || (kind == CALL_REDUCE && !playback->sum_open)) {
    playback->reduction = index;
    playback->trail = 0;
    for (int rank = 0; rank < playback->timer.ranks; rank++)
      playback->entries[rank] = NAN;
  }
  playback->trail = (playback->trail + GPOINTER_TO_SIZE(step)) * 0x9e3779b97f4a7c15U;
  playback->sum_open = kind == CALL_SUM_START || (playback->sum_open && kind != CALL_SUM_FINISH && !is_barrier);
  playback->situation_due = call_ends_reduction(kind) && !playback->sum_open && playback->reduction >= 0;
  playback->disturbed = false;
  playback->next_entry++;
}

static void on_entered(void *data, int rank, double time)
{
  Playback *playback = data;
  const int64_t step = playback->timer.step[rank];
  if (step == playback->next_entry)
    note_first_entry(playback, step, time);
  if (step == playback->reduction)
    playback->entries[rank] = time;
}

static void on_injected(void *data, Disruption disruption)
{
  Playback *playback = data;
  playback->disturbed = disruption.changed;
  step_reader_advance(playback->steps, disruption.loss);
}

static void note_reduction(const Playback *playback, EsrMark mark, double last_entry)
{
  GArray *reductions = playback->timer.timeline->reductions;
  if (mark.phase > ESR_PHASE_EXCHANGE && mark.phase < ESR_PHASE_RELOAD &&
      (reductions->len == 0 || g_array_index(reductions, Sample, reductions->len - 1).iteration != mark.iteration))
    g_array_append_val(reductions, ((Sample){mark.iteration, mark.residual, last_entry}));
}

/* Passes the steps whose timing is known and that nothing disturbs. What follows the last whole cycle stays in the
 * queue. */
static void look_ahead(Playback *playback, const CycleNode *present, double time)
{
  Injector *injector = playback->timer.timeline->injector;
  const guint length = playback->queue->len;
  double origin = time, landing = time;
  MarkedStep next = {0};
  for (const CycleNode *at = present; (next.step = step_reader_peek(playback->steps, &next.mark)) != NULL;) {
    const CycleTiming *edge = cycles_follow(at, next.step, sample_of(playback, next.mark));
    const CallKind kind = step_kind(next.step, playback->plain);
    if (!edge || injector_is_due(injector, kind, next.mark, origin + edge->entered))
      break;
    injector_enter_step(injector, kind, next.mark, origin + edge->entered);
    step_reader_advance(playback->steps, NULL);
    g_array_append_val(playback->queue, next);
    origin += edge->elapsed;
    if (edge->elapsed > 0)
      note_reduction(playback, next.mark, origin);
    at = edge->next;
    if (at == present) {
      playback->skipped += playback->queue->len - length;
      g_array_set_size(playback->queue, length);
      landing = origin;
    }
  }
  playback->timer.injected = playback->queue->len;
  step_timer_skip(&playback->timer, landing - time, "repeated-iterations");
  cycles_shift(playback->cycles, landing - time);
}

/* A rank's place in the noise is known only at the start of an iteration. */
static bool may_look_ahead(const Playback *playback, int64_t step)
{
  EsrMark next = {0};
  return step == playback->queue->len &&
         (!playback->timer.network->noise ||
          (step_reader_peek(playback->steps, &next) && next.iteration != queued(playback, step - 1)->mark.iteration));
}

/* The step that a rank comes to, or NULL at the end. */
static const MarkedStep *step_for(Playback *playback, int rank)
{
  const int64_t step = playback->timer.step[rank];
  if (step == playback->next_entry && playback->situation_due && !playback->disturbed) {
    double time = 0;
    const CycleNode *present = cycles_note_situation(playback->cycles, playback->trail, playback->reduction == step - 1,
                                                     playback->entries, &time);
    playback->situation_due = false;
    note_reduction(playback, queued(playback, step - 1)->mark, time);
    if (may_look_ahead(playback, step))
      look_ahead(playback, present, time);
  }
  if (step > 0 && step_kind(queued(playback, step - 1)->step, playback->plain) == CALL_REDUCE)
    cycles_note_exit(playback->cycles, step_timer_now(&playback->timer));
  MarkedStep next = {0};
  if (step == playback->queue->len && playback->goes_on)
    playback->abandoned |= !playback->goes_on(playback->timer.network);
  if (step == playback->queue->len && !playback->abandoned &&
      (next.step = step_reader_peek(playback->steps, &next.mark)) != NULL)
    g_array_append_val(playback->queue, next);
  return step < playback->queue->len ? queued(playback, step) : NULL;
}

static void play_rank(void *data, int rank)
{
  Playback *playback = data;
  for (const MarkedStep *next = NULL; (next = step_for(playback, rank)) != NULL;) {
    Call call = step_call(next->step, rank, playback->plain);
    call.mark = next->mark;
    if (step_timer_perform(&playback->timer, rank, &call) == ESR_KILLED && call.kind == CALL_REPAIR)
      return;
  }
}

/* Timing usually repeats within three iterations, and takes a few more where some of them store a state. Each event
 * takes as many again. They are no measure of the work under random failures, or beside slow arithmetic. */
static int64_t expected_steps(const Recording *recording, const Injector *injector, bool plain)
{
  if (injector->random && (!recording_is_quick(recording) || scenario_fails_at_random(injector->scenario)))
    return 0;
  const EsrSettings *settings = &injector->scenario->settings;
  const int32_t iterations = !plain && strategy_rolls_back(settings->strategy) ? 7 : 3;
  const int32_t stride = method_stride(settings->method);
  g_autoptr(Recording) again = recording_again(recording);
  int64_t steps = 0;
  for (EsrMark mark = {0}; recording_peek(again, &mark) && mark.iteration / stride < iterations; steps++)
    recording_advance(again, NULL);
  return steps * (1 + injector->events->len);
}

static Timeline *play(Network *network, Injector *injector, Recording *recording, bool plain, FILE *trace,
                      bool (*goes_on)(const Network *network))
{
  const int ranks = injector->scenario->ranks;
  Playback playback = {.plain = plain,
                       .goes_on = goes_on,
                       .reduction = -1,
                       .cycles = cycles_create(ranks, network->counts_effort ? 0 : network->engine->cycle_tolerance,
                                               network->noise != NULL),
                       .queue = g_array_new(FALSE, FALSE, sizeof(MarkedStep)),
                       .entries = g_new(double, (size_t)ranks)};
  playback.timer = (StepTimer){.network = network,
                               .hooks = {on_entered, on_injected, NULL, recorded, &playback},
                               .trace = trace,
                               .plain = plain,
                               .expected_steps = expected_steps(recording, injector, plain)};
  recording_rewind(recording);
  playback.steps = step_reader_create(recording, ranks > FEW_RANKS);
  Timeline *timeline = step_timer_run(&playback.timer, injector, play_rank);
  timeline->skipped_steps = playback.skipped;
  step_reader_free(playback.steps);
  cycles_free(playback.cycles);
  g_array_unref(playback.queue);
  g_free(playback.entries);
  return timeline;
}

Timeline *simulate_fast(Network *network, Injector *injector, Recording *recording, bool plain, FILE *trace)
{
  return play(network, injector, recording, plain, trace, NULL);
}

void simulate_for_effort(Network *network, Recording *recording, bool (*goes_on)(const Network *network))
{
  timeline_free(play(network, injector_create(network->scenario, -1), recording, false, NULL, goes_on));
}
