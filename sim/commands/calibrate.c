#include "commands/commands.h"

#include "calibration/benchmark_files.h"
#include "calibration/calibrate.h"

static bool read_all(const Options *options, Measurements *measurements, GError **error)
{
  if (!options->between && !options->within && !options->stream)
    return BAD_INPUT(error, "name the output of a benchmark with --between, --within or --stream");
  if (options->ranks_per_node < 0)
    return BAD_INPUT(error, "--ranks-per-node %d: this must be positive", options->ranks_per_node);
  for (GStrv path = options->between; path && *path; path++)
    if (!message_benchmark_read(*path, true, measurements, error))
      return false;
  for (GStrv path = options->within; path && *path; path++)
    if (!message_benchmark_read(*path, false, measurements, error))
      return false;
  for (GStrv path = options->stream; path && *path; path++)
    if (!memory_benchmark_read(*path, options->ranks_per_node, measurements, error))
      return false;
  return true;
}

ExitStatus command_calibrate(const Options *options, GError **error)
{
  g_auto(Measurements) measurements = {0};
  const bool read = check_platform_option(options, error) && read_all(options, &measurements, error);
  g_autoptr(Result) result = read ? calibrate(&measurements, options->platform, error) : NULL;
  return deliver(options, result, error);
}
