#include "smpi/abort_handler.h"

#include "base/error.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>
#include <xbt/log.h>

static struct {
  char log[4096]; /* what SimGrid has said */
  const char *prefix, *fallback;
  ExitStatus status;
} guard = {
    .prefix = "esrsim: internal error in the simulation: ", .fallback = "it was aborted", .status = EXIT_INTERNAL};

void guard_blame(const char *file)
{
  guard.prefix = g_strdup_printf("esrsim: %s: SimGrid cannot use this platform: ", file);
  guard.fallback = "a route or a zone in it is incomplete";
  guard.status = EXIT_BAD_INPUT;
}

static bool write_first_line(const char *text)
{
  size_t length = 0;
  while (text[length] != '\0' && text[length] != '\n')
    length++;
  return write(STDERR_FILENO, text, length) >= 0;
}

static void on_fatal_signal(int number)
{
  (void)number;
  const bool said = write_first_line(guard.prefix) && write_first_line(guard.log[0] ? guard.log : guard.fallback) &&
                    write(STDERR_FILENO, "\n", 1) == 1;
  _exit(said ? (int)guard.status : EXIT_INTERNAL);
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
