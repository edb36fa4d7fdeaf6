/* The commands that only pass their operand on. */
#include "commands/commands.h"

#include "matrix/fetch.h"
#include "report/page.h"
#include "scenario/scenario.h"

#include <stdio.h>

static ExitStatus print_path(const Options *options, const char *command, const char *path)
{
  g_autoptr(JsonObject) result = result_begin(NULL, command);
  g_autofree char *text = g_strconcat(path, "\n", NULL);
  put_text(result, "path", path);
  print_result(options, result, text);
  return EXIT_OK;
}

ExitStatus command_report(const Options *options, GError **error)
{
  g_autofree char *path = g_build_filename(options->operand, "report.html", NULL);
  return report_write(options->operand, error) ? print_path(options, "report", path) : EXIT_INTERNAL;
}

ExitStatus command_fetch(const Options *options, GError **error)
{
  const char *name = options->operand;
  g_autofree char *path =
      fetch_matrix(name + (g_str_has_prefix(name, COLLECTION_PREFIX) ? strlen(COLLECTION_PREFIX) : 0), error);
  return path ? print_path(options, "fetch", path) : EXIT_INTERNAL;
}

ExitStatus command_keys(const Options *options, GError **error)
{
  (void)options;
  (void)error;
  g_autofree char *text = keys_reference();
  fputs(text, stdout);
  return EXIT_OK;
}
