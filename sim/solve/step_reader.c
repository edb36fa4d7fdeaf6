#include "solve/step_reader.h"

#include "base/progress_bar.h"
#include "base/thread_pool.h"

#include <pthread.h>

enum { MOST_AHEAD = 1 << 16 };

struct StepReader {
  Recording *recording;
  bool may_run_ahead, past_losses;
  GThread *thread;       /* which then has the recording to itself */
  pthread_mutex_t mutex; /* ThreadSanitizer cannot see GLib's */
  pthread_cond_t changed;
  MarkedStep *ring;
  uint64_t recorded, passed;
};

StepReader *step_reader_create(Recording *recording, bool may_run_ahead)
{
  StepReader *reader = g_new(StepReader, 1);
  *reader = (StepReader){recording, .may_run_ahead = may_run_ahead};
  pthread_mutex_init(&reader->mutex, NULL);
  pthread_cond_init(&reader->changed, NULL);
  return reader;
}

void step_reader_free(StepReader *reader)
{
  if (reader->thread) {
    g_assert(!step_reader_peek(reader, &(EsrMark){0}));
    g_thread_join(reader->thread);
  }
  pthread_cond_destroy(&reader->changed);
  pthread_mutex_destroy(&reader->mutex);
  g_free(reader->ring);
  g_free(reader);
}

static gpointer run_ahead(gpointer data)
{
  StepReader *reader = data;
  progress_disable();
  reader->ring = g_new(MarkedStep, MOST_AHEAD);
  for (MarkedStep next = {0};; recording_advance(reader->recording, NULL)) {
    next.step = recording_peek(reader->recording, &next.mark);
    pthread_mutex_lock(&reader->mutex);
    while (reader->recorded - reader->passed == MOST_AHEAD)
      pthread_cond_wait(&reader->changed, &reader->mutex);
    reader->ring[reader->recorded++ % MOST_AHEAD] = next;
    pthread_mutex_unlock(&reader->mutex);
    pthread_cond_signal(&reader->changed);
    if (!next.step)
      return NULL;
  }
}

/* Waits for the coming step. */
static MarkedStep take(StepReader *reader, bool passes)
{
  pthread_mutex_lock(&reader->mutex);
  while (reader->recorded == reader->passed)
    pthread_cond_wait(&reader->changed, &reader->mutex);
  const MarkedStep coming = reader->ring[reader->passed % MOST_AHEAD];
  reader->passed += passes;
  if (reader->recorded - reader->passed == MOST_AHEAD / 2)
    pthread_cond_signal(&reader->changed);
  pthread_mutex_unlock(&reader->mutex);
  return coming;
}

const Step *step_reader_peek(StepReader *reader, EsrMark *mark)
{
  if (!reader->thread)
    return recording_peek(reader->recording, mark);
  const MarkedStep coming = take(reader, false);
  *mark = coming.mark;
  return coming.step;
}

/* The arithmetic's way up to the loss is not left to the thread, since it has no steps by which to show progress. */
void step_reader_advance(StepReader *reader, const Loss *loss)
{
  if (reader->thread) {
    g_assert(!loss);
    recording_show_progress(reader->recording, take(reader, true).mark);
    return;
  }
  recording_advance(reader->recording, loss);
  reader->past_losses |= loss && loss->last;
  if (!reader->may_run_ahead || !reader->past_losses || !recording_is_computing(reader->recording))
    return;
  reader->may_run_ahead = false;
  reader->thread = thread_start_spare("arithmetic", run_ahead, reader);
}
