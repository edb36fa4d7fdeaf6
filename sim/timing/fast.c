/* The ranks replay a queue of steps, which the first rank to need another one extends from the recording. After each
 * reduction, that rank looks ahead through the known cycles: whole cycles back to the present situation never enter the
 * queue, and only add their time. */
#include "timing/cycles.h"
#include "timing/modes.h"

#include <math.h>

typedef struct {
  const Step *step;
  EsrMark mark;
} Queued;

typedef struct {
  StepTimer timer;
  Recording *recording;
  bool plain;
  Cycles *cycles;
  GArray *queue;
  int64_t next_entry; /* the first step that no rank has entered */
  bool situation_due; /* the step before it is a reduction whose situation is not noted yet */
  bool disturbed;     /* that step changed the machine */
  double *entries;
  int64_t skipped;
} Replay;

static Queued *queued(const Replay *replay, int64_t step)
{
  return &g_array_index(replay->queue, Queued, step);
}

static void on_entered(void *data, int rank, double time)
{
  Replay *replay = data;
  const int64_t step = replay->timer.step[rank];
  if (step == replay->next_entry) {
    const CallKind kind = step_kind(queued(replay, step)->step, replay->plain);
    /* A change takes effect at a barrier within its step, so that step tells nothing of either machine. Barriers with
     * effects of their own are never skipped. */
    if (replay->disturbed || (kind >= CALL_AGREE && kind != CALL_NOTHING))
      cycles_clear(replay->cycles);
    else
      cycles_note_step(replay->cycles, queued(replay, step)->step, time);
    replay->disturbed = false;
    replay->situation_due = kind == CALL_REDUCE;
    replay->next_entry++;
    for (int other = 0; replay->situation_due && other < replay->timer.ranks; other++)
      replay->entries[other] = NAN;
  }
  if (step == replay->next_entry - 1)
    replay->entries[rank] = time;
}

static void on_injected(void *data, Disruption disruption)
{
  Replay *replay = data;
  replay->disturbed = disruption.changed;
  recording_advance(replay->recording, disruption.loss);
}

/* Passes the steps whose timing is known and that nothing disturbs. What follows the last whole cycle stays in the
 * queue. */
static void look_ahead(Replay *replay, const CycleNode *present, double time)
{
  Injector *injector = replay->timer.timeline->injector;
  const guint length = replay->queue->len;
  double origin = time, landing = time;
  Queued next = {0};
  for (const CycleNode *at = present; (next.step = recording_peek(replay->recording, &next.mark)) != NULL;) {
    const CycleEdge *edge = cycles_follow(at, next.step);
    const CallKind kind = step_kind(next.step, replay->plain);
    if (!edge || injector_is_due(injector, kind, next.mark, origin + edge->entered))
      break;
    injector_enter_step(injector, kind, next.mark, origin + edge->entered);
    recording_advance(replay->recording, NULL);
    g_array_append_val(replay->queue, next);
    origin += edge->elapsed;
    at = edge->next;
    if (at == present) {
      replay->skipped += replay->queue->len - length;
      g_array_set_size(replay->queue, length);
      landing = origin;
    }
  }
  replay->timer.injected = replay->queue->len;
  step_timer_skip(&replay->timer, landing - time, "repeated-iterations");
  cycles_shift(replay->cycles, landing - time);
}

/* The step that a rank comes to, or NULL at the end. */
static const Queued *step_for(Replay *replay, int rank)
{
  const int64_t step = replay->timer.step[rank];
  if (step == replay->next_entry && replay->situation_due && !replay->disturbed) {
    double time = 0;
    const CycleNode *present = cycles_note_situation(replay->cycles, replay->entries, &time);
    replay->situation_due = false;
    if (step == replay->queue->len)
      look_ahead(replay, present, time);
  }
  Queued next = {0};
  if (step == replay->queue->len && (next.step = recording_peek(replay->recording, &next.mark)) != NULL)
    g_array_append_val(replay->queue, next);
  return step < replay->queue->len ? queued(replay, step) : NULL;
}

static void replay_rank(void *data, int rank)
{
  Replay *replay = data;
  g_autoptr(GArray) messages = g_array_sized_new(FALSE, FALSE, sizeof(EsrMessage), 1);
  for (const Queued *next = NULL; (next = step_for(replay, rank)) != NULL;) {
    Call call = step_call(next->step, rank, replay->plain, messages);
    call.mark = next->mark;
    step_timer_perform(&replay->timer, rank, &call);
  }
}

Timeline *simulate_fast(Network *network, Injector *injector, Recording *recording, bool plain, FILE *trace)
{
  const int ranks = injector->scenario->ranks;
  Replay replay = {.recording = recording,
                   .plain = plain,
                   .cycles = cycles_create(ranks),
                   .queue = g_array_new(FALSE, FALSE, sizeof(Queued)),
                   .entries = g_new(double, (size_t)ranks)};
  replay.timer = (StepTimer){.network = network, .hooks = {on_entered, on_injected, NULL, &replay}, .trace = trace};
  recording_rewind(recording);
  Timeline *timeline = step_timer_run(&replay.timer, injector, replay_rank);
  timeline->skipped_steps = replay.skipped;
  cycles_free(replay.cycles);
  g_array_unref(replay.queue);
  g_free(replay.entries);
  return timeline;
}
