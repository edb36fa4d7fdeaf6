#include "base/progress_bar.h"

#include "base/error.h"

#include <stdio.h>
#include <unistd.h>

enum { WIDTH = 24, PAUSE_US = 100000, DEEPEST = 8 };

typedef struct {
  const char *label;
  double done;
  int64_t began;
  int64_t inside; /* the time of the stages inside it that have ended */
} Stage;

static _Thread_local struct {
  bool disabled, drawn;
  bool shown; /* there is a terminal */
  Stage stages[DEEPEST];
  int depth;
  int64_t last;
  double repeats, seconds;
} bar;

void progress_disable(void)
{
  bar.disabled = true;
  bar.shown = bar.drawn = false;
}

void progress_expect(double repeats, double seconds)
{
  bar.repeats = repeats;
  bar.seconds = seconds;
}

void progress_begin(const char *label)
{
  g_assert(bar.depth + 1 < DEEPEST);
  bar.shown = !bar.disabled && isatty(STDERR_FILENO);
  bar.last = g_get_monotonic_time();
  bar.stages[++bar.depth] = (Stage){label, 0, bar.last, 0};
}

/* Each stage goes on at its own pace so far. One that has hardly begun has none, and leaves a lower bound. */
static void show_time_left(int64_t now)
{
  double left = 0;
  bool known = true;
  for (int depth = 1; depth <= bar.depth; depth++) {
    const Stage *stage = &bar.stages[depth];
    const int64_t own = (depth < bar.depth ? stage[1].began : now) - stage->began - stage->inside;
    if (stage->done > 0.05)
      left += (double)own / G_USEC_PER_SEC * (1 - stage->done) / stage->done;
    else
      known = false;
  }
  const double elapsed = (double)(now - bar.stages[1].began) / G_USEC_PER_SEC;
  double expected = bar.repeats * (elapsed + left) + bar.seconds - elapsed;
  if (bar.repeats == 0) /* the stage's own seconds are a guess, which counts only for the part that is to come */
    expected = MIN(expected, bar.seconds * (1 - bar.stages[1].done));
  known |= bar.repeats == 0 && expected > left;
  left = MAX(left, expected);
  if (known || left >= 1)
    fprintf(stderr, " %s %.0f s left", known ? "about" : "over", left);
}

void progress_update(double done, const char *detail)
{
  if (!bar.shown || bar.depth == 0)
    return;
  Stage *stage = &bar.stages[bar.depth];
  stage->done = done = done > 0 ? MIN(done, 1) : 0;
  const int64_t now = g_get_monotonic_time();
  if (now - bar.last < PAUSE_US)
    return;
  bar.last = now;
  bar.drawn = true;
  fprintf(stderr, "\r%s [%-*.*s] %3.0f%% %s", stage->label, WIDTH, (int)(done * WIDTH), "########################",
          100 * done, detail ? detail : "");
  show_time_left(now);
  fputs("\033[K", stderr);
}

void progress_tick(void)
{
  progress_update(bar.stages[bar.depth].done, NULL);
}

double progress_end(void)
{
  if (bar.drawn)
    fputs("\r\033[K", stderr);
  bar.drawn = false;
  const int64_t took = g_get_monotonic_time() - bar.stages[bar.depth].began;
  bar.stages[--bar.depth].inside += took;
  if (bar.depth == 0)
    progress_expect(0, 0);
  return (double)took / G_USEC_PER_SEC;
}
