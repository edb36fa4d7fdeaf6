/* Threads for many short parallel loops. The caller works too, and never waits for a thread that has not begun, so a
 * pool stays quick on a machine that is busy with other things. */
#pragma once

#include <glib.h>

typedef struct ThreadPool ThreadPool;

/* $ESRSIM_THREADS, or the cores that this process may use. */
int thread_pool_default_size(void);
ThreadPool *thread_pool_create(int threads);
void thread_pool_destroy(ThreadPool *pool);
/* Calls task(index, data) for each index below `count`. */
void thread_pool_run(ThreadPool *pool, int count, void (*task)(int index, void *data), void *data);

/* A thread outside any pool, for work that the caller does itself if this returns NULL: with one thread asked for, or
 * without memory for another. */
GThread *thread_start_spare(const char *name, GThreadFunc work, gpointer data);
