#include "base/progress.h"

#include "base/error.h"

#include <stdio.h>
#include <unistd.h>

enum { WIDTH = 24, PAUSE_US = 100000, DEEPEST = 8 };

typedef struct {
  const char *label;
  double done;
  int64_t began;       /* moves on by the time of the stages inside it */
  int64_t interrupted; /* when the present one of those began */
} Stage;

static struct {
  bool disabled, drawn;
  GThread *owner; /* NULL unless there is a terminal */
  Stage stages[DEEPEST];
  int depth;
  int64_t last;
} bar;

void progress_disable(void)
{
  bar.disabled = true;
  bar.owner = NULL;
  bar.drawn = false;
}

void progress_begin(const char *label)
{
  g_assert(bar.depth + 1 < DEEPEST);
  bar.owner = !bar.disabled && isatty(STDERR_FILENO) ? g_thread_self() : NULL;
  bar.last = bar.stages[bar.depth].interrupted = g_get_monotonic_time();
  bar.stages[++bar.depth] = (Stage){label, 0, bar.last, 0};
}

void progress_update(double done, const char *detail)
{
  if (!bar.owner || bar.owner != g_thread_self() || bar.depth == 0)
    return;
  Stage *stage = &bar.stages[bar.depth];
  stage->done = done;
  const int64_t now = g_get_monotonic_time();
  if (now - bar.last < PAUSE_US)
    return;
  bar.last = now;
  bar.drawn = true;
  done = done > 0 ? MIN(done, 1) : 0;
  fprintf(stderr, "\r%s [%-*.*s] %3.0f%% %s", stage->label, WIDTH, (int)(done * WIDTH), "########################",
          100 * done, detail ? detail : "");
  if (done > 0.02)
    fprintf(stderr, " about %.0f s left", (double)(now - stage->began) / G_USEC_PER_SEC * (1 - done) / done);
  fputs("\033[K", stderr);
}

void progress_tick(void)
{
  progress_update(bar.stages[bar.depth].done, NULL);
}

void progress_end(void)
{
  if (bar.drawn)
    fputs("\r\033[K", stderr);
  bar.drawn = false;
  Stage *outer = &bar.stages[--bar.depth];
  outer->began += g_get_monotonic_time() - outer->interrupted;
}
