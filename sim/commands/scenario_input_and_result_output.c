#include "commands/scenario_input_and_result_output.h"

#include "base/files.h"
#include "base/thread_pool.h"
#include "report/summary.h"

#include <unistd.h>

bool apply_overrides(Config *config, const Options *options, GError **error)
{
  for (GStrv assignment = options->overrides; assignment && *assignment; assignment++)
    if (!config_override(config, *assignment, error))
      return false;
  return true;
}

/* Whether standard error should repeat what the summary says, since nobody may be reading that. */
static bool is_unwatched(const Options *options)
{
  return options->json || !isatty(fileno(stdout));
}

void print_result(const Options *options, Result *result)
{
  g_autofree char *text = options->json ? result_json(result) : summary_text(result);
  fputs(text, stdout);
  fflush(stdout);
  for (guint k = 0; k < result->warnings.count && (is_unwatched(options) || summary_is_data(result)); k++)
    if (result->kind != RESULT_RUN || g_strcmp0(result->run.message, result->warnings.at[k].message) != 0)
      complain("warning: %s", result->warnings.at[k].message);
}

Config *read_scenario_config(const Options *options, GError **error)
{
  g_autoptr(Config) config = config_read(options->operand, error);
  return config && apply_overrides(config, options, error) ? g_steal_pointer(&config) : NULL;
}

Scenario *read_scenario(const Options *options, GError **error)
{
  g_autoptr(Config) config = read_scenario_config(options, error);
  g_autoptr(Scenario) scenario = config ? scenario_create(config, error) : NULL;
  return scenario && (!options->out || directory_make(options->out, error)) ? g_steal_pointer(&scenario) : NULL;
}

ExitStatus deliver(const Options *options, Result *result, GError **error)
{
  if (!result || (options->out && !result_store(result, options->out, error)))
    return EXIT_INTERNAL;
  print_result(options, result);
  if (result->kind != RESULT_RUN || status_is_success(result->run.status))
    return EXIT_OK;
  const RunResult *run = &result->run;
  const char *remedy = run->remedy ? run->remedy : "";
  if (is_unwatched(options))
    complain("%s: %s: %s%s%s", options->operand, status_names[run->status], run->message,
             *remedy ? "; this loss is survived with " : "", remedy);
  return status_exit(run->status);
}

int read_jobs(const Options *options, GError **error)
{
  enum { MOST_JOBS = 1024 };
  if (options->jobs < 0 || options->jobs > MOST_JOBS)
    return BAD_INPUT(error, "--jobs %d: this must lie between 1 and %d", options->jobs, MOST_JOBS);
  return options->jobs > 0 ? options->jobs : thread_pool_default_size();
}

bool check_platform_option(const Options *options, GError **error)
{
  return options->platform || BAD_INPUT(error, "name the file to write, with --platform OUT.ini");
}
