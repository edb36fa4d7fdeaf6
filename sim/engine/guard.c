#include "engine/guard.h"

#include "base/error.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <xbt/log.h>

static struct {
  char log[4096];
  char *file, *alias;
} guard;

void guard_blame(const char *file, const char *alias)
{
  guard.file = g_strdup(file);
  guard.alias = g_strdup(alias);
}

char *guard_describe(const char *complaint)
{
  g_autofree char *line = g_strndup(complaint, strcspn(complaint, "\n"));
  g_autoptr(GString) text = g_string_new(line);
  if (!guard.file)
    return g_strconcat("internal error in the simulation: ", *line ? line : "it was aborted", NULL);
  g_string_replace(text, guard.alias, guard.file, 0);
  return g_strdup_printf("%s: SimGrid cannot use this platform: %s", guard.file,
                         *line ? text->str : "a route or a zone in it is incomplete");
}

/* The signal comes from this very thread, and the process ends here, so the usual limits on handlers do not bind. */
static void on_fatal_signal(int number)
{
  (void)number;
  complain("%s", guard_describe(guard.log)); // NOLINT(bugprone-signal-handler,cert-sig30-c)
  _exit(guard.file ? EXIT_BAD_INPUT : EXIT_INTERNAL);
}

void guard_install(void)
{
  FILE *log = fmemopen(guard.log, sizeof guard.log - 1, "w");
  setvbuf(log, NULL, _IONBF, 0);
  xbt_log_appender_set(&_XBT_LOGV(XBT_LOG_ROOT_CAT), xbt_log_appender_stream(log));
  signal(SIGINT, SIG_DFL);
  signal(SIGABRT, on_fatal_signal);
  signal(SIGSEGV, on_fatal_signal);
  signal(SIGFPE, on_fatal_signal);
}
