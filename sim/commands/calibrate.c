#include "commands/commands.h"

#include "base/files.h"
#include "calibration/calibrate.h"
#include "calibration/read_benchmark_files.h"
#include "fit/fit_allreduce.h"
#include "fit/fit_solves.h"

#include <sys/stat.h>

static bool is_among(const char *path, char *const *others)
{
  struct stat own, other;
  for (char *const *name = others; name && *name && stat(path, &own) == 0; name++)
    if (stat(*name, &other) == 0 && S_ISREG(own.st_mode) && own.st_dev == other.st_dev && own.st_ino == other.st_ino)
      return true;
  return false;
}

static bool check_options(const Options *options, GError **error)
{
  const bool has_runs = options->solves || options->allreduce;
  if (!options->between && !options->within && !options->stream && !has_runs)
    return BAD_INPUT(error, "name the output of a benchmark with --between, --within, --stream or --allreduce, or "
                            "measured --solves");
  if (options->ranks_per_node < 0 || (options->ranks_per_node > 0 && !options->stream && !has_runs))
    return BAD_INPUT(error,
                     "--ranks-per-node %d: this must be positive, and is for a --stream, --allreduce or --solves",
                     options->ranks_per_node);
  if (options->nodes < 0 || (options->nodes > 0 && !options->allreduce))
    return BAD_INPUT(error, "--nodes %d: this must be positive, and is for an --allreduce", options->nodes);
  if (!options->scenario && (options->solves || options->overrides))
    return BAD_INPUT(error, "name the job that was timed, with --scenario JOB.ini");
  if (options->scenario && !has_runs)
    return BAD_INPUT(error, "--scenario %s: this is for --solves or an --allreduce", options->scenario);
  if (options->allreduce && !options->scenario && options->ranks_per_node == 0)
    return BAD_INPUT(error, "say how the --allreduce ran, with --ranks-per-node N or a --scenario");
  char *const scenario[] = {options->scenario, NULL};
  char *const *const inputs[] = {options->between, options->within,    options->stream,
                                 options->solves,  options->allreduce, scenario};
  for (size_t k = 0; k < G_N_ELEMENTS(inputs); k++)
    if (is_among(options->platform, inputs[k]))
      return BAD_INPUT(error, "--platform %s: that would overwrite an input", options->platform);
  return !options->out || directory_make(options->out, error);
}

static bool read_benchmarks(const Options *options, Measurements *measurements, GError **error)
{
  for (GStrv path = options->between; path && *path; path++)
    if (!message_benchmark_read(*path, true, measurements, error))
      return false;
  for (GStrv path = options->within; path && *path; path++)
    if (!message_benchmark_read(*path, false, measurements, error))
      return false;
  for (GStrv path = options->stream; path && *path; path++)
    if (!memory_benchmark_read(*path, options->ranks_per_node, measurements, error))
      return false;
  measurements_prefer_host_buffers(measurements);
  return options->solves || options->allreduce || options->ranks_per_node <= measurements->most_processes ||
         BAD_INPUT(error, "--ranks-per-node %d: no run of --stream had more than %d processes at once",
                   options->ranks_per_node, measurements->most_processes);
}

static bool fit_runs(const Options *options, Result *result, GError **error)
{
  g_autoptr(Config) users = options->scenario ? config_read(options->scenario, error) : NULL;
  g_autoptr(Config) config =
      users && apply_overrides(users, options, error) ? fit_config_create(users, result, error) : NULL;
  if (options->scenario && !config)
    return false;
  AllreduceFiles allreduces = {options->allreduce, options->ranks_per_node, options->nodes};
  if (config && allreduces.ranks_per_node == 0)
    allreduces.ranks_per_node = setting_integer(config, "job", "ranks-per-node");
  if (config && allreduces.nodes == 0 && !options->solves && setting_given(config, "job", "nodes"))
    allreduces.nodes = setting_integer(config, "job", "nodes");
  return (!options->allreduce || fit_allreduce(config, allreduces, result, error)) &&
         (!options->solves || fit_solves(config, options->solves, allreduces.ranks_per_node, result, error));
}

ExitStatus command_calibrate(const Options *options, GError **error)
{
  g_auto(Measurements) measurements = {0};
  if (!check_platform_option(options, error) || !check_options(options, error) ||
      !read_benchmarks(options, &measurements, error))
    return EXIT_BAD_INPUT;
  g_autoptr(Result) result = calibration_new(options->platform);
  if (options->between || options->within || options->stream)
    calibrate_from_benchmarks(&measurements, result);
  return deliver(options, fit_runs(options, result, error) && calibration_write(result, error) ? result : NULL, error);
}
