#include "base/thread_pool.h"

#include "base/text.h"

#include <sched.h>
#include <stdalign.h>
#include <stdatomic.h>

enum { MAX_THREADS = 256, PATIENCE = 400 };

/* A thread begins with its own share, whose data its cache holds from the last loop, and then helps the others. */
typedef struct {
  alignas(64) _Atomic uint64_t range; /* next index << 32 | end */
  Crew *crew;
  GThread *thread;
} Share;

struct Crew {
  Share *shares;
  int size;
  void (*task)(int index, void *data);
  void *data;
  atomic_int unfinished, loop, sleepers;
  atomic_bool ended;
  GMutex mutex;
  GCond wake;
};

int crew_default_size(void)
{
  const char *asked = g_getenv("ESRSIM_THREADS");
  int64_t threads = 0;
  cpu_set_t cores;
  if (!asked || !text_to_integer(asked, &threads) || threads < 1)
    threads = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
  return (int)MIN(threads, MAX_THREADS);
}

static void work(Crew *crew, int first)
{
  int done = 0;
  for (int k = 0; k < crew->size; k++) {
    Share *share = &crew->shares[(first + k) % crew->size];
    uint64_t range = share->range;
    while (range >> 32 < (uint32_t)range) {
      if (atomic_compare_exchange_weak(&share->range, &range, k == 0 ? range + ((uint64_t)1 << 32) : range - 1)) {
        crew->task(k == 0 ? (int)(range >> 32) : (int)(uint32_t)range - 1, crew->data);
        range = share->range;
        done++;
      }
    }
  }
  crew->unfinished -= done;
}

static gpointer serve(gpointer data)
{
  Share *share = data;
  Crew *crew = share->crew;
  for (int seen = 0; !crew->ended;) {
    for (int tries = 0; tries < PATIENCE && crew->loop == seen; tries++)
      g_thread_yield();
    if (crew->loop == seen) {
      g_mutex_lock(&crew->mutex);
      crew->sleepers++;
      while (crew->loop == seen && !crew->ended)
        g_cond_wait(&crew->wake, &crew->mutex);
      crew->sleepers--;
      g_mutex_unlock(&crew->mutex);
    }
    seen = crew->loop;
    work(crew, (int)(share - crew->shares));
  }
  return NULL;
}

static void announce(Crew *crew)
{
  crew->loop++;
  if (crew->sleepers > 0) {
    g_mutex_lock(&crew->mutex);
    g_cond_broadcast(&crew->wake);
    g_mutex_unlock(&crew->mutex);
  }
}

Crew *crew_create(int threads)
{
  Crew *crew = g_new0(Crew, 1);
  crew->size = threads;
  crew->shares = g_aligned_alloc0((size_t)threads, sizeof(Share), alignof(Share));
  g_mutex_init(&crew->mutex);
  g_cond_init(&crew->wake);
  for (int k = 1; k < threads; k++) {
    crew->shares[k].crew = crew;
    crew->shares[k].thread = g_thread_new("crew", serve, &crew->shares[k]);
  }
  return crew;
}

void crew_destroy(Crew *crew)
{
  crew->ended = true;
  announce(crew);
  for (int k = 1; k < crew->size; k++)
    g_thread_join(crew->shares[k].thread);
  g_cond_clear(&crew->wake);
  g_mutex_clear(&crew->mutex);
  g_aligned_free(crew->shares);
  g_free(crew);
}

void crew_run(Crew *crew, int count, void (*task)(int index, void *data), void *data)
{
  crew->task = task;
  crew->data = data;
  crew->unfinished = count;
  for (int k = 0; k < crew->size; k++)
    crew->shares[k].range = (uint64_t)(count * k / crew->size) << 32 | (uint64_t)(count * (k + 1) / crew->size);
  announce(crew);
  work(crew, 0);
  while (crew->unfinished > 0)
    g_thread_yield();
}
