#include "solve/step_reader.h"

#include "base/memory_limit.h"
#include "base/progress_bar.h"
#include "base/thread_pool.h"

enum { MOST_AHEAD = 1 << 16, PAUSE_US = 1000, TICK_US = 100000 };

typedef struct {
  const Step *step; /* NULL at the end */
  EsrMark mark;
} Recorded;

struct StepReader {
  Recording *recording;
  const EsrSettings *settings;
  bool may_run_ahead;
  GThread *thread; /* which then has the recording to itself */
  GAsyncQueue *ahead;
  Recorded *coming; /* NULL until it is taken from those */
};

StepReader *step_reader_create(Recording *recording, const EsrSettings *settings, bool may_run_ahead)
{
  StepReader *reader = g_new(StepReader, 1);
  *reader = (StepReader){recording, settings, may_run_ahead, .ahead = g_async_queue_new_full(g_free)};
  return reader;
}

void step_reader_free(StepReader *reader)
{
  if (reader->thread) {
    g_assert(reader->coming && !reader->coming->step);
    g_thread_join(reader->thread);
  }
  g_async_queue_unref(reader->ahead);
  g_free(reader->coming);
  g_free(reader);
}

static gpointer run_ahead(gpointer data)
{
  const StepReader *reader = data;
  progress_disable();
  for (Recorded next = {0};; recording_advance(reader->recording, NULL)) {
    next.step = recording_peek(reader->recording, &next.mark);
    g_async_queue_push(reader->ahead, g_memdup2(&next, sizeof next));
    if (!next.step)
      return NULL;
    while (g_async_queue_length(reader->ahead) > MOST_AHEAD)
      g_usleep(PAUSE_US);
  }
}

const Step *step_reader_peek(StepReader *reader, EsrMark *mark)
{
  if (!reader->thread)
    return recording_peek(reader->recording, mark);
  while (!reader->coming && (reader->coming = g_async_queue_timeout_pop(reader->ahead, TICK_US)) == NULL)
    progress_tick();
  *mark = reader->coming->mark;
  return reader->coming->step;
}

void step_reader_advance(StepReader *reader, const Loss *loss)
{
  if (reader->thread) {
    EsrMark mark = {0};
    step_reader_peek(reader, &mark);
    g_assert(!loss);
    progress_show_residual(mark, reader->settings);
    g_clear_pointer(&reader->coming, g_free);
    return;
  }
  recording_advance(reader->recording, loss);
  if (loss && loss->last && reader->may_run_ahead && thread_pool_default_size() > 1 && memory_spare_threads() > 0)
    reader->thread = g_thread_try_new("arithmetic", run_ahead, reader, NULL);
}
