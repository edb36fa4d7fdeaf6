/* STREAM by itself, with threads or MPI or as copies that ran at once, and inside HPCC. */
#include "calibration/read_benchmark_files.h"

#include "base/text.h"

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

/* Adds one node's part of what these processes have done together. */
static bool add_node_share(const char *path, guint line, const char *name, Triad all, int processes, int ranks_per_node,
                           Measurements *measurements, GError **error)
{
  const int here = ranks_per_node > 0 ? MIN(ranks_per_node, processes) : processes;
  const double share = (double)here / processes;
  measurements->most_processes = MAX(measurements->most_processes, processes);
  measurements->guessed_ranks |= processes > 1 && ranks_per_node == 0;
  return add_triad(path, line, name,
                   (Triad){NULL, whole((double)here * all.ranks), share * all.bytes, share * all.bandwidth},
                   measurements, error);
}

/* Its rates are for one process: of one alone, and of each when all run. */
static bool read_hpcc(const char *path, GStrv lines, guint at, int ranks_per_node, Measurements *measurements,
                      GError **error)
{
  const bool star = g_str_has_prefix(lines[at], "Star");
  const int processes = star ? MAX(whole(find_before(lines, at, "CommWorldProcs", "=(.*)")), 1) : 1;
  const Triad all = {NULL, MAX(whole(find_before(lines, at, "STREAM_Threads", "=(.*)")), 1),
                     processes * 3.0 * sizeof(double) * find_before(lines, at, "STREAM_VectorSize", "=(.*)"),
                     processes * 1e9 * benchmark_number("=(.*)", lines[at])};
  return add_node_share(path, at + 1, star ? "HPCC, all processes" : "HPCC, one process", all, processes,
                        ranks_per_node, measurements, error);
}

/* What one STREAM has printed. The MPI version gives the sums over all of its ranks. */
typedef struct {
  const char *label;
  double elements, element_bytes, unit, bandwidth;
  int threads, processes; /* the latter is 0 without MPI */
  guint line;             /* of its triad; 0 until that has come */
  bool interleaved;       /* another triad came since the heading, so several copies were printing at once */
} StreamRun;

typedef LIST(StreamRun) StreamRuns;

static StreamRun new_run(const char *label)
{
  return (StreamRun){label, NAN, sizeof(double), 1e6, .threads = 1};
}

static void read_stream_line(StreamRun *run, const char *line)
{
  if (!strstr(line, "STREAM version") && !strstr(line, "rray") && !strstr(line, "Threads") &&
      !strstr(line, "MPI ranks") && !strstr(line, "Rate"))
    return;
  const double elements = benchmark_number("^(?:Total Aggregate )?Array size = *(\\d+)", line),
               element_bytes = benchmark_number("uses (\\d+) bytes per", line);
  if (g_str_has_prefix(line, "STREAM version") || (run->line > 0 && (isfinite(elements) || isfinite(element_bytes))))
    *run = new_run(run->label);
  const int threads = whole(benchmark_number("Number of Threads.*=\\s*(\\d+)", line)),
            processes = whole(benchmark_number("across (\\d+) MPI ranks", line));
  run->elements = isfinite(elements) ? elements : run->elements;
  run->element_bytes = fmin(element_bytes, run->element_bytes);
  run->threads = threads > 0 ? threads : run->threads;
  run->processes = processes > 0 ? processes : run->processes;
  run->unit = g_regex_match_simple("^Function.*Rate \\(?GB/s", line, 0, 0) ? 1e9 : run->unit;
}

/* Lines with different labels are from different processes, in whatever order they came. */
static void find_stream_runs(GStrv lines, GStrv labels, StreamRuns *runs)
{
  g_autoptr(GHashTable) current = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
  bool in_hpcc = false; /* whose own table of STREAM is for one process of many */
  for (guint k = 0; lines[k]; k++) {
    in_hpcc = strstr(lines[k], "Begin of StarSTREAM") || (in_hpcc && !strstr(lines[k], "End of StarSTREAM"));
    if (in_hpcc)
      continue;
    StreamRun *run = g_hash_table_lookup(current, labels[k]);
    if (!run) {
      run = g_new(StreamRun, 1);
      *run = new_run(labels[k]);
      g_hash_table_insert(current, labels[k], run);
    }
    read_stream_line(run, lines[k]);
    if (!g_str_has_prefix(lines[k], "Triad:"))
      continue;
    run->interleaved = run->line > 0 && !*run->label;
    run->line = k + 1;
    run->bandwidth = run->unit * benchmark_number("^Triad:\\s*(\\S+)\\s", lines[k]);
    *LIST_ADD(*runs) = *run;
  }
}

static bool are_alike(const StreamRun *a, const StreamRun *b)
{
  return a->processes + b->processes == 0 && a->elements == b->elements && a->threads == b->threads;
}

/* How many runs from `first` on were copies that ran at once. Labels show that, and so does interleaved output. Without
 * either, --ranks-per-node says so, and else they are repeats. */
static int count_copies(const StreamRun *first, const StreamRun *end, int ranks_per_node)
{
  g_autoptr(GHashTable) labels = text_tally_new();
  int alike = 1, shown = 1;
  text_tally(labels, first->label, 1);
  for (; first + alike < end && are_alike(first, first + alike); alike++)
    shown += shown == alike && (first[alike].interleaved || text_tally(labels, first[alike].label, 1) == 1);
  return !*first->label && ranks_per_node > 1 && alike % ranks_per_node == 0 ? alike : shown;
}

static bool add_stream_runs(const char *path, StreamRuns runs, int ranks_per_node, Measurements *measurements,
                            GError **error)
{
  const StreamRun *repeated = NULL, *end = runs.at + runs.count;
  for (const StreamRun *run = runs.at; run < end;) {
    const int copies = count_copies(run, end, ranks_per_node);
    Triad all = {NULL, run->threads, copies * 3 * run->element_bytes * run->elements, 0};
    for (int k = 0; k < copies; k++)
      all.bandwidth += run[k].bandwidth;
    g_autofree char *name = copies > 1 ? g_strdup_printf("%d copies of STREAM at once", copies) : g_strdup("STREAM");
    if (!add_node_share(path, run->line, name, all, MAX(run->processes, copies), ranks_per_node, measurements, error))
      return false;
    if (!repeated && copies == 1 && !*run->label && run + 1 < end && are_alike(run, run + 1))
      repeated = run;
    run += copies;
  }
  if (repeated)
    warnings_add(&measurements->warnings, "stream-repeats",
                 "%s:%u: equal runs of STREAM are taken as repeats; if N of them ran at once on each node, give "
                 "--ranks-per-node N",
                 path, repeated->line);
  return true;
}

bool memory_benchmark_read(const char *path, int ranks_per_node, Measurements *measurements, GError **error)
{
  g_auto(GStrv) labels = NULL;
  g_auto(GStrv) lines = benchmark_lines(path, &labels, error);
  if (!lines)
    return false;
  const guint before = measurements->triads.count;
  for (guint k = 0; lines[k]; k++) {
    if (g_str_has_prefix(lines[k], "Failed Validation"))
      return BAD_INPUT(error, "%s:%u: STREAM failed its own check, so its rates mean nothing", path, k + 1);
    if ((g_str_has_prefix(lines[k], "StarSTREAM_Triad=") || g_str_has_prefix(lines[k], "SingleSTREAM_Triad=")) &&
        !read_hpcc(path, lines, k, ranks_per_node, measurements, error))
      return false;
  }
  StreamRuns runs = {0};
  find_stream_runs(lines, labels, &runs);
  const bool added = runs.count == 0 || add_stream_runs(path, runs, ranks_per_node, measurements, error);
  g_free(runs.at);
  return added && (measurements->triads.count > before || benchmark_refuse(path, lines, "STREAM or HPCC", error));
}
