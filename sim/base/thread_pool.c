#include "base/thread_pool.h"

#include "base/memory_limit.h"
#include "base/text.h"

#include <sched.h>
#include <stdalign.h>
#include <stdatomic.h>

enum { MAX_THREADS = 256, PATIENCE = 400 };
/* A thread takes one of so many pieces of what is left of a share. Each claim waits for all of its stores. */
enum { PIECES = 32 };

/* A thread begins with its own share, whose data its cache holds from the last loop, and then helps the others. */
typedef struct {
  alignas(64) _Atomic uint64_t range; /* next index << 32 | end */
  ThreadPool *pool;
  GThread *thread;
} Share;

struct ThreadPool {
  Share *shares;
  int size;
  void (*task)(int index, void *data);
  void *data;
  atomic_int unfinished, loop, sleepers;
  atomic_bool ended;
  GMutex mutex;
  GCond wake;
};

int thread_pool_default_size(void)
{
  const char *asked = g_getenv("ESRSIM_THREADS");
  int64_t threads = 0;
  cpu_set_t cores;
  if (!asked || !text_to_integer(asked, &threads) || threads < 1)
    threads = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
  return (int)MIN(threads, MAX_THREADS);
}

GThread *thread_start_spare(const char *name, GThreadFunc work, gpointer data)
{
  return thread_pool_default_size() > 1 && memory_spare_threads() > 0 ? g_thread_try_new(name, work, data, NULL) : NULL;
}

static void work(ThreadPool *pool, int first)
{
  int done = 0;
  for (int k = 0; k < pool->size; k++) {
    Share *share = &pool->shares[(first + k) % pool->size];
    uint64_t range = share->range;
    while (range >> 32 < (uint32_t)range) {
      const uint32_t low = (uint32_t)(range >> 32), end = (uint32_t)range, taken = 1 + (end - low) / PIECES;
      if (atomic_compare_exchange_weak(&share->range, &range,
                                       k == 0 ? range + ((uint64_t)taken << 32) : range - taken)) {
        for (uint32_t index = 0; index < taken; index++)
          pool->task((int)((k == 0 ? low : end - taken) + index), pool->data);
        range = share->range;
        done += (int)taken;
      }
    }
  }
  pool->unfinished -= done;
}

static gpointer serve(gpointer data)
{
  Share *share = data;
  ThreadPool *pool = share->pool;
  for (int seen = 0; !pool->ended;) {
    for (int tries = 0; tries < PATIENCE && pool->loop == seen; tries++)
      g_thread_yield();
    if (pool->loop == seen) {
      g_mutex_lock(&pool->mutex);
      pool->sleepers++;
      while (pool->loop == seen && !pool->ended)
        g_cond_wait(&pool->wake, &pool->mutex);
      pool->sleepers--;
      g_mutex_unlock(&pool->mutex);
    }
    seen = pool->loop;
    work(pool, (int)(share - pool->shares));
  }
  return NULL;
}

static void announce(ThreadPool *pool)
{
  pool->loop++;
  if (pool->sleepers > 0) {
    g_mutex_lock(&pool->mutex);
    g_cond_broadcast(&pool->wake);
    g_mutex_unlock(&pool->mutex);
  }
}

ThreadPool *thread_pool_create(int threads)
{
  ThreadPool *pool = g_new0(ThreadPool, 1);
  const int room = 1 + memory_spare_threads();
  pool->size = threads = MIN(threads, room);
  pool->shares = g_aligned_alloc0((size_t)threads, sizeof(Share), alignof(Share));
  g_mutex_init(&pool->mutex);
  g_cond_init(&pool->wake);
  for (int k = 1; k < threads; k++) {
    pool->shares[k].pool = pool;
    pool->shares[k].thread =
        g_thread_try_new("worker", serve, &pool->shares[k], NULL); /* without it, the others take its share */
  }
  return pool;
}

void thread_pool_destroy(ThreadPool *pool)
{
  pool->ended = true;
  announce(pool);
  for (int k = 1; k < pool->size; k++)
    if (pool->shares[k].thread)
      g_thread_join(pool->shares[k].thread);
  g_cond_clear(&pool->wake);
  g_mutex_clear(&pool->mutex);
  g_aligned_free(pool->shares);
  g_free(pool);
}

void thread_pool_run(ThreadPool *pool, int count, void (*task)(int index, void *data), void *data)
{
  if (count <= 1) {
    if (count == 1)
      task(0, data);
    return;
  }
  pool->task = task;
  pool->data = data;
  pool->unfinished = count;
  for (int k = 0; k < pool->size; k++)
    pool->shares[k].range = (uint64_t)(count * k / pool->size) << 32 | (uint64_t)(count * (k + 1) / pool->size);
  announce(pool);
  work(pool, 0);
  while (pool->unfinished > 0)
    g_thread_yield();
}
