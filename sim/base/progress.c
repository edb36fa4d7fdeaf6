#include "base/progress.h"

#include "base/error.h"

#include <stdio.h>
#include <unistd.h>

enum { WIDTH = 24, PAUSE_US = 100000 };

static struct {
  bool disabled, drawn;
  const char *label;
  int64_t began, last;
} bar;

void progress_disable(void)
{
  bar.disabled = true;
  bar.label = NULL;
  bar.drawn = false;
}

void progress_begin(const char *label)
{
  bar.label = !bar.disabled && isatty(STDERR_FILENO) ? label : NULL;
  bar.began = bar.last = g_get_monotonic_time();
}

void progress_update(double done, const char *detail)
{
  const int64_t now = bar.label ? g_get_monotonic_time() : 0;
  if (!bar.label || now - bar.last < PAUSE_US)
    return;
  bar.last = now;
  bar.drawn = true;
  done = done > 0 ? MIN(done, 1) : 0;
  fprintf(stderr, "\r%s [%-*.*s] %3.0f%% %s", bar.label, WIDTH, (int)(done * WIDTH), "########################",
          100 * done, detail ? detail : "");
  if (done > 0.02)
    fprintf(stderr, " about %.0f s left", (double)(now - bar.began) / G_USEC_PER_SEC * (1 - done) / done);
  fputs("\033[K", stderr);
}

void progress_end(void)
{
  if (bar.drawn)
    fputs("\r\033[K", stderr);
  bar.label = NULL;
  bar.drawn = false;
}
