/* OSU's and Intel's tables, and HPCC's summary. */
#include "calibration/read_benchmark_files.h"

#include <math.h>
#include <string.h>

enum { LEAST_POINTS = 4, MOST_COLUMNS = 3 };
/* In MB/s. OSU prints two decimals, so a lower rate is mostly rounding. */
static const double least_rate = 0.1;

typedef struct {
  const char *name, *heading;
  int column; /* of the figure, after the size in column 0 */
  bool streamed;
} TableKind;

/* OSU's megabyte has a million bytes. */
static const TableKind kinds[] = {{"osu_latency", "^#\\s*OSU MPI(-\\w+)? Latency Test", 1, false},
                                  {"osu_bw", "^#\\s*OSU MPI(-\\w+)? Bandwidth Test", 1, true},
                                  {"PingPong", "^#\\s*Benchmarking PingPong(AnySource|SpecificSource)?$", 2, false}};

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
    if (kind->streamed && (row[0] == 0 || row[kind->column] < least_rate))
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

/* The first line from `first` on that matches, before the table's rows begin; or NULL. */
static const char *find_in_heading(GStrv lines, int first, const char *pattern)
{
  for (int k = first; lines[k] && !g_regex_match_simple("^\\d+\\s+[\\d.]+(\\s+[\\w./]+)*$", lines[k], 0, 0); k++)
    if (g_regex_match_simple(pattern, lines[k], G_REGEX_CASELESS, 0))
      return lines[k];
  return NULL;
}

/* IMB repeats its command line under its banner. */
static bool imb_ran_on_device(GStrv lines, int heading)
{
  for (int k = heading; k >= 0 && !strstr(lines[k], "MPI Benchmarks"); k--)
    if (strstr(lines[k], "IMB-MPI1-GPU"))
      return !g_regex_match_simple("-mem_alloc_type\\s+(cpu|host)", lines[k], 0, 0);
  return false;
}

/* As MessageTimes.buffers. */
static char *buffers_of(GStrv lines, int heading)
{
  const char *named = find_in_heading(lines, heading, "^#\\s*Send Buffer on");
  if (named && !g_regex_match_simple("on HOST.* on HOST", named, 0, 0))
    return g_strdup_printf("buffers on a GPU ('%.100s')", named + strspn(named, "# "));
  if ((!named && strstr(lines[heading], "OSU MPI-")) ||
      (!strstr(lines[heading], "OSU") && imb_ran_on_device(lines, heading)))
    return g_strdup("a benchmark for buffers on a GPU");
  return find_in_heading(lines, heading, "^#.*Transmit Size")
             ? g_strdup("buffers of a derived datatype, which have gaps")
             : NULL;
}

/* IMB-P2P runs a pair for every two processes at once. Its other parts run one, and have the rest wait. */
static int pairs_of(GStrv lines, int heading)
{
  const char *named = find_in_heading(lines, heading, "^#\\s*#processes\\s*=");
  return named ? (int)fmin(fmax(benchmark_number("=\\s*(\\d+)", named) / 2, 1), 1e9) : 1;
}

static bool read_table(const char *path, GStrv lines, int heading, const TableKind *kind, PairTimes *pair,
                       GError **error)
{
  MessageTimes *table = LIST_ADD(*pair);
  *table = (MessageTimes){g_strdup_printf("%s:%d (%s)", path, heading + 1, kind->name), kind->streamed,
                          .buffers = buffers_of(lines, heading)};
  return read_rows(path, lines, heading + 1, kind, &table->times, error);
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
  g_auto(GStrv) lines = benchmark_lines(path, NULL, error);
  if (!lines)
    return false;
  PairTimes *pair = between ? &measurements->between : &measurements->within;
  const guint before = pair->count;
  g_autofree char *crowded = NULL;
  for (int k = 0; lines[k]; k++) {
    for (const TableKind *kind = kinds; *lines[k] == '#' && kind < kinds + G_N_ELEMENTS(kinds); kind++) {
      if (!g_regex_match_simple(kind->heading, lines[k], 0, 0))
        continue;
      const int pairs = pairs_of(lines, k);
      if (pairs > 1 && !crowded)
        crowded = g_strdup_printf(
            "%s:%d: %d pairs ran this PingPong at once and may have shared a link, so its times are not "
            "those of one message; run IMB-MPI1's, or IMB-P2P on two processes",
            path, k + 1, pairs);
      if (pairs == 1 && !read_table(path, lines, k, kind, pair, error))
        return false;
    }
  }
  read_hpcc(path, lines, between, pair);
  if (crowded && pair->count == before)
    return BAD_INPUT(error, "%s", crowded);
  if (crowded)
    warnings_add(&measurements->warnings, "several-pairs", "%s; that table is left out", crowded);
  return pair->count > before || benchmark_refuse(path, lines, "osu_latency, osu_bw, IMB's PingPong or HPCC", error);
}
