#include "commands/commands.h"

#include "calibration/calibrate.h"
#include "calibration/read_benchmark_files.h"

#include <sys/stat.h>

static bool is_among(const char *path, GStrv others)
{
  struct stat own, other;
  for (GStrv name = others; name && *name && stat(path, &own) == 0; name++)
    if (stat(*name, &other) == 0 && S_ISREG(own.st_mode) && own.st_dev == other.st_dev && own.st_ino == other.st_ino)
      return true;
  return false;
}

static bool read_all(const Options *options, Measurements *measurements, GError **error)
{
  if (!options->between && !options->within && !options->stream)
    return BAD_INPUT(error, "name the output of a benchmark with --between, --within or --stream");
  if (options->ranks_per_node < 0 || (options->ranks_per_node > 0 && !options->stream))
    return BAD_INPUT(error, "--ranks-per-node %d: this must be positive, and is for a --stream",
                     options->ranks_per_node);
  if (is_among(options->platform, options->between) || is_among(options->platform, options->within) ||
      is_among(options->platform, options->stream))
    return BAD_INPUT(error, "--platform %s: that would overwrite an input", options->platform);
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
  return options->ranks_per_node <= measurements->most_processes ||
         BAD_INPUT(error, "--ranks-per-node %d: no run of --stream had more than %d processes at once",
                   options->ranks_per_node, measurements->most_processes);
}

ExitStatus command_calibrate(const Options *options, GError **error)
{
  g_auto(Measurements) measurements = {0};
  if (!check_platform_option(options, error) || !read_all(options, &measurements, error))
    return EXIT_BAD_INPUT;
  g_autoptr(Result) result = calibration_new(options->platform);
  calibrate_from_benchmarks(&measurements, result);
  return deliver(options, calibration_write(result, error) ? result : NULL, error);
}
