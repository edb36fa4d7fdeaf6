/* The commands that only pass their operand on. */
#include "commands/commands.h"

#include "config/parse_key_values.h"
#include "matrix_formats/suitesparse_download.h"
#include "report/write_report.h"

#include <stdio.h>

static ExitStatus print_path(const Options *options, ResultKind kind, const char *path)
{
  g_autoptr(Result) result = result_new(kind, NULL);
  result->path = g_strdup(path);
  print_result(options, result);
  return EXIT_OK;
}

ExitStatus command_report(const Options *options, GError **error)
{
  g_autofree char *path = g_build_filename(options->operand, "report.html", NULL);
  return report_write(options->operand, &options->figures, error) ? print_path(options, RESULT_REPORT, path)
                                                                  : EXIT_INTERNAL;
}

ExitStatus command_fetch(const Options *options, GError **error)
{
  const char *name = options->operand;
  g_autofree char *path =
      fetch_matrix(name + (g_str_has_prefix(name, COLLECTION_PREFIX) ? strlen(COLLECTION_PREFIX) : 0), true, error);
  return path ? print_path(options, RESULT_FETCH, path) : EXIT_INTERNAL;
}

ExitStatus command_keys(const Options *options, GError **error)
{
  (void)options;
  (void)error;
  g_autofree char *text = keys_reference();
  fputs(text, stdout);
  return EXIT_OK;
}
