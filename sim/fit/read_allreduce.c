#include "fit/read_allreduce.h"

#include "base/text.h"
#include "calibration/read_benchmark_files.h"

#include <math.h>
#include <string.h>

/* Up to this size, the time is that of a solver's reductions. */
enum { MOST_BYTES = 64 };

static bool is_heading(const char *line)
{
  return *line == '#' && g_regex_match_simple("^#\\s*(OSU |Benchmarking )", line, 0, 0);
}

/* The mean over the ranks, in the first row from 8 bytes on, or else the one before. */
static double read_time(GStrv lines, int heading, bool is_osu, double *processes)
{
  double seconds = NAN;
  for (int k = heading + 1; lines[k] && !is_heading(lines[k]); k++) {
    *processes = fmax(*processes, benchmark_number("^#\\s*#processes\\s*=\\s*(\\d+)", lines[k]));
    const double bytes = benchmark_number("^(\\d+)\\s", lines[k]);
    const double time = benchmark_number(
        is_osu ? "^\\d+\\s+(\\d+\\.\\d+)" : "^\\d+\\s+\\d+(?:\\s+\\d+\\.\\d+){2}\\s+(\\d+\\.\\d+)", lines[k]);
    if (!isnan(time) && bytes > 0 && bytes <= MOST_BYTES)
      seconds = 1e-6 * time;
    if (!isnan(time) && bytes >= sizeof(double))
      break;
  }
  return seconds;
}

bool allreduce_read(const char *name, int32_t nodes, MeasuredSolves *runs, Warnings *warnings, GError **error)
{
  const char *at = g_file_test(name, G_FILE_TEST_EXISTS) ? NULL : strrchr(name, '@');
  int64_t named = 0;
  if (at && (!text_to_integer(at + 1, &named) || named < 1 || named > INT32_MAX))
    return BAD_INPUT(error, "--allreduce %s: there is no such file, and no number of nodes after the @", name);
  g_autofree char *path = at ? g_strndup(name, (gsize)(at - name)) : g_strdup(name);
  g_auto(GStrv) lines = benchmark_lines(path, NULL, error);
  const guint before = runs->count;
  for (int k = 0; lines && lines[k]; k++) {
    if (!is_heading(lines[k]) ||
        !g_regex_match_simple("(OSU MPI(-\\w+)?|Benchmarking) Allreduce( Latency|$)", lines[k], 0, 0))
      continue;
    double processes = 0;
    const bool is_osu = strstr(lines[k], "OSU") != NULL;
    MeasuredSolve run = {.nodes = (int32_t)named, .seconds = read_time(lines, k, is_osu, &processes)};
    if (isnan(run.seconds) || (!is_osu && processes < 1))
      return BAD_INPUT(error, "%s:%d: this table lacks its processes, or a time for up to %d bytes", path, k + 1,
                       MOST_BYTES);
    if (processes == 1)
      continue;
    run.ranks = (int32_t)fmin(processes, INT32_MAX);
    if (is_osu && !at && nodes == 0)
      warnings_add(warnings, "nodes-assumed", "%s:%d: OSU does not name its nodes, so two are assumed; write %s@NODES",
                   path, k + 1, path);
    if (is_osu && !at)
      run.nodes = nodes > 0 ? nodes : 2;
    run.place = g_strdup_printf("%s:%d", path, k + 1);
    if (!solves_add(runs, run, error))
      return false;
  }
  return lines && (runs->count > before || benchmark_refuse(path, lines, "osu_allreduce or IMB's Allreduce", error));
}
