/* The ranks replay a queue of steps, which the first rank to need another one extends from the history. After each
 * reduction, that rank looks ahead through the memo: whole cycles back to the present situation never enter the queue,
 * and only add their time. */
#include "timing/cycles.h"
#include "timing/modes.h"

#include <math.h>

typedef struct {
  const Step *step;
  EsrMark mark;
} Queued;

typedef struct {
  Wire wire;
  History *history;
  bool plain;
  Memo *memo;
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
  const int64_t step = replay->wire.step[rank];
  if (step == replay->next_entry) {
    const CallKind kind = step_kind(queued(replay, step)->step, replay->plain);
    /* A change takes effect at a barrier within its step, so that step tells nothing of either machine. Barriers with
     * effects of their own are never skipped. */
    if (replay->disturbed || (kind >= CALL_AGREE && kind != CALL_NOTHING))
      memo_clear(replay->memo);
    else
      memo_note_step(replay->memo, queued(replay, step)->step, time);
    replay->disturbed = false;
    replay->situation_due = kind == CALL_REDUCE;
    replay->next_entry++;
    for (int other = 0; replay->situation_due && other < replay->wire.ranks; other++)
      replay->entries[other] = NAN;
  }
  if (step == replay->next_entry - 1)
    replay->entries[rank] = time;
}

static void on_judged(void *data, Verdict verdict)
{
  Replay *replay = data;
  replay->disturbed = verdict.changed;
  history_advance(replay->history, verdict.strike);
}

/* Passes the steps that the memo knows and nothing disturbs. What follows the last whole cycle stays in the queue. */
static void look_ahead(Replay *replay, const Node *present, double time)
{
  Director *director = replay->wire.timeline->director;
  const guint length = replay->queue->len;
  double origin = time, landing = time;
  Queued next = {0};
  for (const Node *at = present; (next.step = history_peek(replay->history, &next.mark)) != NULL;) {
    const Edge *edge = memo_follow(at, next.step);
    const CallKind kind = step_kind(next.step, replay->plain);
    if (!edge || director_is_due(director, kind, next.mark, origin + edge->entered))
      break;
    director_judge(director, kind, next.mark, origin + edge->entered);
    history_advance(replay->history, NULL);
    g_array_append_val(replay->queue, next);
    origin += edge->elapsed;
    at = edge->next;
    if (at == present) {
      replay->skipped += replay->queue->len - length;
      g_array_set_size(replay->queue, length);
      landing = origin;
    }
  }
  replay->wire.judged = replay->queue->len;
  wire_skip(&replay->wire, landing - time, "repeated-iterations");
  memo_shift(replay->memo, landing - time);
}

/* The step that a rank comes to, or NULL at the end. */
static const Queued *step_for(Replay *replay, int rank)
{
  const int64_t step = replay->wire.step[rank];
  if (step == replay->next_entry && replay->situation_due && !replay->disturbed) {
    double time = 0;
    const Node *present = memo_note_situation(replay->memo, replay->entries, &time);
    replay->situation_due = false;
    if (step == replay->queue->len)
      look_ahead(replay, present, time);
  }
  Queued next = {0};
  if (step == replay->queue->len && (next.step = history_peek(replay->history, &next.mark)) != NULL)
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
    wire_perform(&replay->wire, rank, &call);
  }
}

Timeline *simulate_fast(Network *network, Director *director, History *history, bool plain, FILE *trace)
{
  const int ranks = director->scenario->ranks;
  Replay replay = {.history = history,
                   .plain = plain,
                   .memo = memo_create(ranks),
                   .queue = g_array_new(FALSE, FALSE, sizeof(Queued)),
                   .entries = g_new(double, (size_t)ranks)};
  replay.wire = (Wire){.network = network, .hooks = {on_entered, on_judged, NULL, &replay}, .trace = trace};
  history_rewind(history);
  Timeline *timeline = wire_run(&replay.wire, director, replay_rank);
  timeline->skipped_steps = replay.skipped;
  memo_free(replay.memo);
  g_array_unref(replay.queue);
  g_free(replay.entries);
  return timeline;
}
