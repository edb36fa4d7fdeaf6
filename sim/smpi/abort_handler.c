#include "smpi/abort_handler.h"

#include "base/memory_limit.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>
#include <xbt/log.h>

static struct {
  char log[4096]; /* what SimGrid has said */
  const char *prefix, *fallback;
  ExitStatus status;
} handler = {
    .prefix = "esrsim: internal error in the simulation: ", .fallback = "it was aborted", .status = EXIT_INTERNAL};

void abort_handler_blame(const char *file)
{
  handler.prefix = g_strdup_printf("esrsim: %s: SimGrid cannot use this platform: ", file);
  handler.fallback = "a route or a zone in it is incomplete";
  handler.status = EXIT_BAD_INPUT;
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
  // NOLINTBEGIN(bugprone-signal-handler,cert-sig30-c): both make system calls only
  if (memory_is_short())
    memory_exhausted(NULL);
  // NOLINTEND(bugprone-signal-handler,cert-sig30-c)
  const bool said = write_first_line(handler.prefix) &&
                    write_first_line(handler.log[0] ? handler.log : handler.fallback) &&
                    write(STDERR_FILENO, "\n", 1) == 1;
  _exit(said ? (int)handler.status : EXIT_INTERNAL);
}

void abort_handler_install(void)
{
  FILE *log = fmemopen(handler.log, sizeof handler.log - 1, "w");
  setvbuf(log, NULL, _IONBF, 0);
  xbt_log_appender_set(&_XBT_LOGV(XBT_LOG_ROOT_CAT), xbt_log_appender_stream(log));
  signal(SIGINT, SIG_DFL);
  signal(SIGABRT, on_fatal_signal);
  signal(SIGSEGV, on_fatal_signal);
  signal(SIGFPE, on_fatal_signal);
}
