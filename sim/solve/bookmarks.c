#include "solve/bookmarks.h"

#include "methods/solver.h"

#include <string.h>

/* Whenever they are full, every other one goes, and the stride doubles. */
enum { MOST_BOOKMARKS = 16, FIRST_STRIDE = 8 };

typedef struct {
  double *vectors; /* rank after rank */
  Replicated shared;
  guint visit;
} Bookmark;

struct Bookmarks {
  LocalJob *job;
  Bookmark marks[MOST_BOOKMARKS]; /* mark k is of the iteration (k + 1) * stride */
  int count, most;
  int32_t stride;
  Bookmark *open; /* the one that ranks are to write or read */
  bool reached;   /* rank 0 has, and so all have by the end of the step */
};

Bookmarks *bookmarks_create(void)
{
  return g_memdup2(&(Bookmarks){.stride = FIRST_STRIDE}, sizeof(Bookmarks));
}

static void drop_all(Bookmarks *bookmarks)
{
  for (int k = 0; k < MOST_BOOKMARKS; k++)
    g_clear_pointer(&bookmarks->marks[k].vectors, g_free);
  bookmarks->count = 0;
}

void bookmarks_free(Bookmarks *bookmarks)
{
  drop_all(bookmarks);
  g_free(bookmarks);
}

static void copy_vectors(const Bookmarks *bookmarks, int rank, EsrState state, bool saving)
{
  const int32_t *partition = bookmarks->job->problem->partition;
  const size_t rows = (size_t)(partition[rank + 1] - partition[rank]);
  double *kept = bookmarks->open->vectors + (size_t)partition[rank] * (size_t)state.count;
  for (int v = 0; v < state.count; v++, kept += rows)
    memcpy(saving ? kept : state.vectors[v], saving ? state.vectors[v] : kept, rows * sizeof *kept);
}

static void save(void *observer, int rank, EsrState state)
{
  Bookmarks *bookmarks = observer;
  if (state.iteration != (int64_t)(bookmarks->count + 1) * bookmarks->stride)
    return;
  copy_vectors(bookmarks, rank, state, true);
  if (rank == 0) {
    bookmarks->open->shared = *(const Replicated *)state.scalars;
    bookmarks->reached = true;
  }
}

static size_t doubles_of(const LocalJob *job)
{
  return (size_t)job->problem->A->rows * (size_t)job->settings.method->vectors;
}

static void open_next(Bookmarks *bookmarks)
{
  Bookmark *marks = bookmarks->marks;
  if (bookmarks->count == bookmarks->most) {
    for (int k = 0; k < bookmarks->most / 2; k++) {
      const Bookmark dropped = marks[k];
      marks[k] = marks[2 * k + 1];
      marks[2 * k + 1] = dropped;
    }
    bookmarks->count /= 2;
    bookmarks->stride *= 2;
  }
  bookmarks->open = &marks[bookmarks->count];
  if (!bookmarks->open->vectors)
    bookmarks->open->vectors = g_new(double, doubles_of(bookmarks->job));
}

void bookmarks_watch(Bookmarks *bookmarks, LocalJob *job, double bytes)
{
  bookmarks->most = 2 * (int)fmin(bytes / (double)(doubles_of(job) * sizeof(double)) / 2, MOST_BOOKMARKS / 2.0);
  if (bookmarks->most <= 0)
    return;
  bookmarks->job = job;
  job->observe = save;
  job->observer = bookmarks;
  open_next(bookmarks);
}

void bookmarks_note_visit(Bookmarks *bookmarks, guint visit)
{
  if (!bookmarks->reached)
    return;
  bookmarks->reached = false;
  bookmarks->marks[bookmarks->count++].visit = visit;
  open_next(bookmarks);
}

static void restore(void *observer, int rank, EsrState state)
{
  Bookmarks *bookmarks = observer;
  copy_vectors(bookmarks, rank, state, false);
  *(Replicated *)state.scalars = bookmarks->open->shared;
  if (rank == 0)
    bookmarks->reached = true;
}

bool bookmarks_resume(Bookmarks *bookmarks, LocalJob *job, int32_t iteration)
{
  const int usable = MIN(iteration / bookmarks->stride, bookmarks->count);
  if (usable <= 0) {
    drop_all(bookmarks);
    return false;
  }
  bookmarks->open = &bookmarks->marks[usable - 1];
  bookmarks->job = job;
  job->observe = restore;
  job->observer = bookmarks;
  return true;
}

bool bookmarks_resumed(Bookmarks *bookmarks, guint *visit)
{
  if (!bookmarks->reached)
    return false;
  *visit = bookmarks->open->visit;
  bookmarks->job->observe = NULL;
  drop_all(bookmarks);
  return true;
}
