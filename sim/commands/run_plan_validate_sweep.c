/* The commands that take a scenario. */
#include "commands/commands.h"

#include "base/files.h"
#include "base/text.h"
#include "plan/validate_bounds.h"
#include "run/run.h"
#include "sweep/sweep.h"

ExitStatus command_run(const Options *options, GError **error)
{
  g_autoptr(Scenario) scenario = read_scenario(options, error);
  const RunFiles files = {options->solution, options->trace, options->replay, options->out};
  g_autoptr(Result) result = scenario ? analyse_run(scenario, &files, error) : NULL;
  return deliver(options, result, error);
}

ExitStatus command_plan(const Options *options, GError **error)
{
  g_autoptr(Scenario) scenario = read_scenario(options, error);
  g_autoptr(Result) result = scenario ? analyse_plan(scenario, error) : NULL;
  return deliver(options, result, error);
}

ExitStatus command_validate(const Options *options, GError **error)
{
  g_autoptr(Scenario) scenario = read_scenario(options, error);
  g_autoptr(Result) result = scenario ? analyse_validation(scenario, error) : NULL;
  return deliver(options, result, error);
}

/* Shard N is shard 0, so that job arrays may count from either. */
static bool read_sweep_options(const Options *options, Shard *shard, GError **error)
{
  g_auto(GStrv) parts = text_split(options->shard ? options->shard : "0/1", "/");
  int64_t index = 0, count = 0;
  if (g_strv_length(parts) != 2 || !text_to_integer(parts[0], &index) || !text_to_integer(parts[1], &count) ||
      count < 1 || count > MAX_SWEEP_POINTS || index < 0 || index > count)
    return BAD_INPUT(error, "--shard %s: expected I/N with I from 0 or 1 up to N, like 2/8", options->shard);
  *shard = (Shard){(guint)(index % count), (guint)count};
  return options->out || BAD_INPUT(error, "a sweep needs a folder for its results: --out DIR");
}

ExitStatus command_sweep(const Options *options, GError **error)
{
  Shard shard = {0};
  const int jobs = read_sweep_options(options, &shard, error) ? read_jobs(options, error) : 0;
  g_autoptr(Config) config = jobs > 0 ? read_scenario_config(options, error) : NULL;
  g_autoptr(Points) points = config ? points_create(config, error) : NULL;
  g_autofree char *folder = points ? g_build_filename(options->out, "points", NULL) : NULL;
  if (!points || !directory_make(folder, error))
    return EXIT_INTERNAL;
  g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
  for (guint index = 0; index < points->count; index++) {
    g_autofree char *identity = points_identity(points, index);
    g_ptr_array_add(paths, g_strdup_printf("%s/%s.json", folder, identity));
  }
  if (!sweep_keep_earlier(options->out, paths, error) || !sweep_run(points, paths, shard, jobs, error))
    return EXIT_INTERNAL;
  g_autoptr(Result) result = sweep_merge(points, paths, options->out, error);
  if (!result)
    return EXIT_INTERNAL;
  print_result(options, result);
  if (result->sweep.failed == points->count) {
    const PointError first = result->sweep.results.at[0].error;
    error_set(error, first.exit_status == EXIT_BAD_INPUT ? EXIT_BAD_INPUT : EXIT_INTERNAL,
              "every point failed; the first: %s", first.message);
  }
  return EXIT_OK;
}
