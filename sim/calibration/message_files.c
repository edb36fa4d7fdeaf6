/* OSU's and Intel's tables, and HPCC's summary. */
#include "calibration/benchmark_files.h"

#include <math.h>
#include <string.h>

enum { LEAST_POINTS = 4, MOST_COLUMNS = 3 };

typedef struct {
  const char *name, *heading;
  int column; /* of the figure, after the size in column 0 */
  bool streamed;
} TableKind;

/* OSU's megabyte has a million bytes. */
static const TableKind kinds[] = {{"osu_latency", "^#\\s*OSU MPI(-\\w+)? Latency Test", 1, false},
                                  {"osu_bw", "^#\\s*OSU MPI(-\\w+)? Bandwidth Test", 1, true},
                                  {"PingPong", "^#\\s*Benchmarking PingPong$", 2, false}};

/* Reads a row's numbers. It has a whole size, a figure with its decimals, and besides only numbers or OSU's verdict. */
static bool read_row(const char *line, const TableKind *kind, double *row)
{
  g_autofree char *pattern = g_strdup_printf(
      "^(\\d{1,12}\\s+){%d}\\d+\\.\\d\\d+(\\s+(\\d+(\\.\\d+)?|Pass|Fail|N/A)){%d,}$", kind->column, kind->column - 1);
  if (!g_regex_match_simple(pattern, line, 0, 0))
    return false;
  char *end = NULL;
  for (int k = 0; k <= kind->column; k++, line = end)
    row[k] = g_ascii_strtod(line, &end);
  return true;
}

/* Other output may stand between the rows. A table ends at the next heading, or where its sizes stop rising. */
static bool read_rows(const char *path, GStrv lines, int first, const TableKind *kind, Curve *times, GError **error)
{
  for (int k = first; lines[k] && !g_regex_match_simple("^#\\s*(OSU |Benchmarking )", lines[k], 0, 0); k++) {
    double row[MOST_COLUMNS] = {0};
    if (!g_ascii_isdigit(*lines[k]) || !read_row(lines[k], kind, row))
      continue;
    if (strstr(lines[k], "Fail"))
      return BAD_INPUT(error, "%s:%d: %s failed its own check here", path, k + 1, kind->name);
    if (times->count > 0 && row[0] <= times->at[times->count - 1].bytes)
      break;
    if (kind->streamed && row[0] == 0)
      continue;
    const double seconds = kind->streamed ? row[0] / (1e6 * row[kind->column]) : 1e-6 * row[kind->column];
    if (!(seconds >= 1e-10 && seconds < 1000))
      return BAD_INPUT(error, "%s:%d: %g cannot be a result of %s", path, k + 1, row[kind->column], kind->name);
    *LIST_ADD(*times) = (CurvePoint){row[0], seconds};
  }
  return times->count >= LEAST_POINTS ||
         BAD_INPUT(error, "%s:%d: this table of %s has too few points: %u, and a curve needs %d; run it over all sizes",
                   path, first, kind->name, times->count, LEAST_POINTS);
}

/* It measures 8 and 2,000,000 bytes between all pairs. The slowest pair is taken for one between nodes. */
static void read_hpcc(const char *path, GStrv lines, bool between, PairTimes *pair)
{
  double latency = NAN, bandwidth = NAN;
  for (GStrv line = lines; *line; line++) {
    if (!strstr(*line, "PingPong"))
      continue;
    latency = fmax(
        latency, benchmark_number(between ? "^MaxPingPongLatency_usec=(.*)" : "^AvgPingPongLatency_usec=(.*)", *line));
    bandwidth = fmax(
        bandwidth,
        benchmark_number(between ? "^MinPingPongBandwidth_GBytes=(.*)" : "^AvgPingPongBandwidth_GBytes=(.*)", *line));
  }
  if (!(latency > 1e-4 && latency < 1e9 && bandwidth > 1e-6 && bandwidth < 1e6))
    return;
  MessageTimes *table = LIST_ADD(*pair);
  table->source = g_strdup_printf("%s (HPCC's %s pair)", path, between ? "slowest" : "mean");
  *LIST_ADD(table->times) = (CurvePoint){8, 1e-6 * latency};
  *LIST_ADD(table->times) = (CurvePoint){2e6, 2e6 / (1e9 * bandwidth)};
}

bool message_benchmark_read(const char *path, bool between, Measurements *measurements, GError **error)
{
  g_auto(GStrv) lines = benchmark_lines(path, error);
  if (!lines)
    return false;
  PairTimes *pair = between ? &measurements->between : &measurements->within;
  const guint before = pair->count;
  for (int k = 0; lines[k]; k++) {
    for (const TableKind *kind = kinds; *lines[k] == '#' && kind < kinds + G_N_ELEMENTS(kinds); kind++) {
      if (!g_regex_match_simple(kind->heading, lines[k], 0, 0))
        continue;
      MessageTimes *table = LIST_ADD(*pair);
      *table = (MessageTimes){g_strdup_printf("%s:%d (%s)", path, k + 1, kind->name), kind->streamed, {0}};
      if (!read_rows(path, lines, k + 1, kind, &table->times, error))
        return false;
    }
  }
  read_hpcc(path, lines, between, pair);
  return pair->count > before || benchmark_refuse(path, lines, "osu_latency, osu_bw, IMB's PingPong or HPCC", error);
}
