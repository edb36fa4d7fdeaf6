/* STREAM by itself, with threads or MPI, and inside HPCC. */
#include "calibration/benchmark_files.h"

#include <math.h>
#include <string.h>

/* The last of its kind up to that line, or NAN. */
static double find_before(GStrv lines, guint end, const char *word, const char *pattern)
{
  double value = NAN;
  for (guint k = end; k > 0 && isnan(value); k--)
    value = strstr(lines[k - 1], word) ? benchmark_number(pattern, lines[k - 1]) : NAN;
  return value;
}

static int whole(double count)
{
  return count >= 1 && count <= 1e6 ? (int)count : 0;
}

static bool add_triad(const char *path, guint line, const char *name, Triad triad, Measurements *measurements,
                      GError **error)
{
  if (!(triad.bandwidth >= 1e6 && triad.bandwidth < 1e16))
    return BAD_INPUT(error, "%s:%u: this is no rate that a triad can have", path, line);
  if (!(triad.bytes >= 1 && triad.bytes < 1e16))
    return BAD_INPUT(error, "%s:%u: no array size goes with this triad; give all of the output", path, line);
  triad.source = g_strdup_printf("%s:%u (%s)", path, line, name);
  *LIST_ADD(measurements->triads) = triad;
  return true;
}

/* Its rates are for one process: of one alone, and of each when all run. */
static bool read_hpcc(const char *path, GStrv lines, guint at, int ranks_per_node, Measurements *measurements,
                      GError **error)
{
  const bool star = g_str_has_prefix(lines[at], "Star");
  const int threads = MAX(whole(find_before(lines, at, "STREAM_Threads", "=(.*)")), 1);
  const int processes =
      !star ? 1 : (ranks_per_node > 0 ? ranks_per_node : whole(find_before(lines, at, "CommWorldProcs", "=(.*)")));
  if (star && processes > whole(find_before(lines, at, "CommWorldProcs", "=(.*)")))
    return BAD_INPUT(error, "%s:%u: this run had fewer processes than --ranks-per-node %d", path, at + 1,
                     ranks_per_node);
  measurements->guessed_ranks |= star && ranks_per_node == 0;
  const Triad triad = {NULL, processes * threads,
                       processes * 3.0 * sizeof(double) * find_before(lines, at, "STREAM_VectorSize", "=(.*)"),
                       processes * 1e9 * benchmark_number("=(.*)", lines[at])};
  return add_triad(path, at + 1, star ? "HPCC, all processes" : "HPCC, one process", triad, measurements, error);
}

/* The MPI version gives the sum over all of its ranks. */
static bool read_stream(const char *path, GStrv lines, guint first, guint at, int ranks_per_node,
                        Measurements *measurements, GError **error)
{
  GStrv run = lines + first;
  const guint end = at - first;
  const int threads = MAX(whole(find_before(run, end, "Number of Threads", "=\\s*(\\d+)")), 1);
  const int processes = whole(find_before(run, end, "MPI ranks", "across (\\d+) MPI ranks"));
  if (ranks_per_node > MAX(processes, 1))
    return BAD_INPUT(error, "%s:%u: this run had %d MPI ranks, and --ranks-per-node is %d", path, at + 1, processes,
                     ranks_per_node);
  const double share = processes > ranks_per_node && ranks_per_node > 0 ? (double)ranks_per_node / processes : 1;
  const double element = fmin(find_before(run, end, "bytes per", "uses (\\d+) bytes per"), sizeof(double));
  const double unit = isnan(find_before(run, end, "Rate", "^Function.*Rate \\(?(G)B/s")) ? 1e6 : 1e9;
  measurements->guessed_ranks |= processes > 0 && ranks_per_node == 0;
  const Triad triad = {NULL, processes > 0 ? (int)(share * processes) * threads : threads,
                       share * 3 * element *
                           find_before(run, end, "rray size", "^(?:Total Aggregate )?Array size = *(\\d+)"),
                       share * unit * benchmark_number("^Triad:\\s*(\\S+)\\s", lines[at])};
  return add_triad(path, at + 1, "STREAM", triad, measurements, error);
}

bool memory_benchmark_read(const char *path, int ranks_per_node, Measurements *measurements, GError **error)
{
  g_auto(GStrv) lines = benchmark_lines(path, error);
  if (!lines)
    return false;
  const guint before = measurements->triads.count;
  bool in_hpcc = false; /* whose own table of STREAM is for one process of many */
  for (guint k = 0, first = 0; lines[k]; k++) {
    if (g_str_has_prefix(lines[k], "Failed Validation"))
      return BAD_INPUT(error, "%s:%u: STREAM failed its own check, so its rates mean nothing", path, k + 1);
    in_hpcc = strstr(lines[k], "Begin of StarSTREAM") || (in_hpcc && !strstr(lines[k], "End of StarSTREAM"));
    if ((g_str_has_prefix(lines[k], "StarSTREAM_Triad=") || g_str_has_prefix(lines[k], "SingleSTREAM_Triad=")) &&
        !read_hpcc(path, lines, k, ranks_per_node, measurements, error))
      return false;
    if (!g_str_has_prefix(lines[k], "Triad:"))
      continue;
    if (!in_hpcc && !read_stream(path, lines, first, k, ranks_per_node, measurements, error))
      return false;
    first = k;
  }
  return measurements->triads.count > before || benchmark_refuse(path, lines, "STREAM or HPCC", error);
}
