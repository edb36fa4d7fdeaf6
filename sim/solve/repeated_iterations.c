#include "solve/repeated_iterations.h"

#include "base/array.h"
#include "resilience/strategy.h"

/* A state follows from the exchanges of its own iteration and of at most so many before. */
enum { LEAD_IN = MAX_DEPTH + 1 };
G_STATIC_ASSERT(ITERATION_KINDS == LEAD_IN + 1);

static int kind_of(const EsrSettings *settings, int32_t iteration)
{
  const int32_t interval = settings->interval, left = (interval - iteration % interval) % interval;
  return strategy_rolls_back(settings->strategy) ? MIN(left / method_stride(settings->method), LEAD_IN) : LEAD_IN;
}

/* A segment's first iteration has the method's start, or copies that a recovery has sent already. Accumulation
 * takes its first step after the second, and an s-step method has its first directions then. */
static void note_visits(Repeats *repeats, const Segment *segment, const EsrSettings *settings)
{
  for (EsrMark mark = {0}; repeats->noted < segment->visits->len; repeats->noted++) {
    segment_visit(segment, repeats->noted, &mark);
    if (mark.phase >= ESR_PHASE_RELOAD || (repeats->seen > 0 && mark.iteration == repeats->iteration))
      continue;
    if (repeats->seen++ > 1 + (settings_accumulate(settings) || settings->method->steps > 0)) {
      const int kind = kind_of(settings, repeats->iteration);
      repeats->visits[kind].first = repeats->began;
      repeats->visits[kind].count = repeats->noted - repeats->began;
    }
    repeats->iteration = mark.iteration;
    repeats->began = repeats->noted;
  }
}

/* The last step of an s-step method is unlike the others. */
bool repeats_extend(Repeats *repeats, Segment *segment, const EsrSettings *settings, MergedIterations *merged)
{
  note_visits(repeats, segment, settings);
  const guint done = segment->visits->len - repeats->began;
  const guint whole = repeats->visits[kind_of(settings, repeats->iteration)].count;
  const int32_t iteration = repeats->iteration + (done == whole) * method_stride(settings->method);
  const int kind = kind_of(settings, iteration);
  if (whole == 0 || repeats->visits[kind].count == 0)
    return false;
  Visit visit = g_array_index(segment->visits, Visit, repeats->visits[kind].first + done % whole);
  visit.iteration = iteration;
  if (merged ? !merged_iterations_have(merged, repeats->iteration, &visit.residual) ||
                   !merged_iterations_have(merged, iteration, &visit.residual)
             : iteration + settings->method->steps >= settings->iterations)
    return false;
  g_array_append_val(segment->visits, visit);
  return true;
}

typedef struct {
  const EsrSettings *settings;
  int32_t target;
  MergedIterations *merged;
  int32_t ready; /* the iteration whose state that has, or -1 */
} Jump;

/* Those that lead up to the target, and to the stored states that a rank can still have there. */
static int32_t next_to_run(const Jump *jump, int32_t iteration)
{
  int32_t next = jump->target;
  const int32_t interval = jump->settings->interval;
  for (int k = 0; strategy_rolls_back(jump->settings->strategy) && k < MAX_STATES; k++)
    if (jump->target / interval > k && (jump->target / interval - k) * interval >= iteration)
      next = (jump->target / interval - k) * interval;
  return next - LEAD_IN * method_stride(jump->settings->method);
}

static void jump_ahead(void *observer, int rank, EsrState state)
{
  const Jump *jump = observer;
  const int32_t next = next_to_run(jump, state.iteration);
  const bool holds_p = state.iteration > 0 || !settings_accumulate(jump->settings);
  if (!holds_p || next <= state.iteration || kind_of(jump->settings, next) != kind_of(jump->settings, state.iteration))
    return;
  if (!jump->merged)
    ((Replicated *)state.scalars)->iteration = next;
  else if (next == jump->ready)
    merged_iterations_give(jump->merged, rank, state);
}

/* For ranks that come to that iteration next. */
static void prepare(Jump *jump, int32_t iteration)
{
  const int32_t next = next_to_run(jump, iteration);
  jump->ready = jump->merged && next > iteration && merged_iterations_seek(jump->merged, next) ? next : -1;
}

int32_t repeats_first_sought(const EsrSettings *settings, int32_t target)
{
  return next_to_run(&(Jump){.settings = settings, .target = target}, 0);
}

void repeats_catch_up(Lockstep *lockstep, LocalJob *job, MergedIterations *merged, const Segment *segment, guint from,
                      guint to)
{
  const Visit *visits = ELEMENTS(segment->visits, Visit);
  Jump jump = {&job->settings, visits[to].iteration, merged, -1};
  const Endpoint *first = &job->endpoints[roster_origin(local_job_roster(job), 0)];
  guint visit = to;
  while (visit > from && visits[visit - 1].iteration == jump.target)
    visit--;
  job->observe = jump_ahead;
  job->observer = &jump;
  while (visit > from && first->call.mark.iteration < jump.target) {
    prepare(&jump, first->call.mark.iteration + 1);
    lockstep_advance(lockstep, NULL);
  }
  job->observe = NULL;
  job->observer = NULL;
  for (; visit < to; visit++)
    lockstep_advance(lockstep, NULL);
  g_assert(lockstep_fingerprint(lockstep) == step_fingerprint(segment_visit(segment, to, &(EsrMark){0})));
}
