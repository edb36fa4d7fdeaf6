#include "rates/log_rows_to_failures.h"

#include "base/hostlist.h"
#include "base/text.h"
#include "matrix_formats/input_stream.h"
#include "rates/detect_time_format.h"
#include "rates/read_csv_or_column_log.h"
#include "rates/read_json_log.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* The table's columns. Those from CELL_WHERE on are the ones that --where names, in its order. */
enum { CELL_TIME, CELL_NODE, CELL_END, CELL_DURATION, CELL_STATE, CELL_CLUSTER, CELL_WHERE };
enum { MOST_LOG_BYTES = 1 << 30, MOST_OUTAGES = 20000000, STATES_LISTED = 8 };

typedef struct {
  const LogLayout *layout;
  const SlurmListing *slurm; /* NULL for other logs */
  LogTable table;
  LogTimes times;
  bool several_clusters;
  int64_t open; /* rows without an end */
  char *first_skipped, *first_open;
} Reading;

static void reading_clear(Reading *reading)
{
  log_table_clear(&reading->table);
  g_free(reading->first_skipped);
  g_free(reading->first_open);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, reading_clear)

void failure_log_clear(FailureLog *log)
{
  g_free(log->outages.at);
  g_clear_pointer(&log->names, g_string_chunk_free);
}

static bool has_column(const Reading *reading, int cell)
{
  return reading->table.columns.at[cell].found;
}

static char *read_text(const char *path, GError **error)
{
  g_autoptr(Source) source = source_open(path, error);
  if (!source)
    return NULL;
  if (source_is_archive(source)) {
    error_set(error, EXIT_BAD_INPUT, "%s: this is an archive or a workbook; give one table, as CSV or JSON", path);
    return NULL;
  }
  g_autoptr(GString) bytes = g_string_new("");
  for (const char *line = NULL; bytes->len < MOST_LOG_BYTES && (line = source_line(source)) != NULL;)
    g_string_append_c(g_string_append(bytes, line), '\n');
  if (bytes->len >= MOST_LOG_BYTES) {
    error_set(error, EXIT_BAD_INPUT, "%s: a log may have up to 1 GiB", path);
    return NULL;
  }
  return source_finish(source, error) ? text_decode(path, bytes->str, bytes->len, error) : NULL;
}

static bool choose_columns(Reading *reading, GError **error)
{
  static const SlurmListing other = {0};
  const LogLayout *layout = reading->layout;
  const SlurmListing *known = reading->slurm ? reading->slurm : &other;
  LogTable *table = &reading->table;
  if (!layout->time && !known->time)
    return BAD_INPUT(error,
                     "%s: this is no output of sacctmgr show event or sinfo -R with a node and a time in each row, so "
                     "name the column that says when a failure began, with --time COLUMN; Slurm's listings need their "
                     "header, unless they have the default columns",
                     table->path);
  log_table_add_column(table, layout->time ? layout->time : known->time, false);
  log_table_add_column(table, layout->node ? layout->node : known->node, layout->time && !layout->node);
  log_table_add_column(table, layout->end ? layout->end : known->end, !layout->end);
  log_table_add_column(table, known->end ? "Duration" : NULL, true);
  log_table_add_column(table, reading->slurm ? "State" : NULL, true);
  log_table_add_column(table, reading->slurm ? "Cluster" : NULL, true);
  for (GStrv test = layout->where; test && *test; test++) {
    if (!strchr(*test, '='))
      return BAD_INPUT(error, "--where %s: expected COLUMN=VALUE", *test);
    g_autofree char *column = g_strndup(*test, strcspn(*test, "="));
    log_table_add_column(table, column, false);
  }
  return true;
}

static bool read_table(Reading *reading, GError **error)
{
  g_autofree char *text = read_text(reading->table.path, error);
  if (!text)
    return false;
  const char first = text[strspn(text, " \t\n")], *missing_header = NULL;
  if (!first)
    return BAD_INPUT(error, "%s: this file is empty", reading->table.path);
  reading->slurm = slurm_listing_of(text, &missing_header);
  /* A shell's prompt may stand above a listing, and begin with a bracket too. */
  const bool json = g_regex_match_simple("^\\s*(\\{|\\[\\s*[\\[\\]{\"\\d-])", text, G_REGEX_RAW, 0);
  return choose_columns(reading, error) && (json ? json_log_read(&reading->table, text, error)
                                                 : text_log_read(&reading->table, text, missing_header, error));
}

static bool passes(const Reading *reading, const LogRow *row)
{
  const LogColumn *columns = reading->table.columns.at;
  for (guint c = CELL_WHERE; c < reading->table.columns.count; c++) {
    bool any = false;
    for (guint other = CELL_WHERE; other < reading->table.columns.count; other++) {
      g_autofree char *value = g_strstrip(g_strdup(strchr(reading->layout->where[other - CELL_WHERE], '=') + 1));
      any |= !g_ascii_strcasecmp(columns[c].name, columns[other].name) && !g_ascii_strcasecmp(row->cells[c], value);
    }
    if (!any)
      return false;
  }
  return true;
}

/* Slurm also lists the cluster's own events, such as a change of its size. They have a time and no node. */
static bool is_cluster_event(const Reading *reading, const LogRow *row)
{
  return reading->slurm && reading->slurm->end && has_column(reading, CELL_NODE) && !*row->cells[CELL_NODE] &&
         !*row->cells[CELL_STATE] && *row->cells[CELL_TIME];
}

static void filter_rows(Reading *reading, FailureLog *log)
{
  LogTable *table = &reading->table;
  guint kept = 0;
  for (const LogRow *row = table->rows.at; row && row < table->rows.at + table->rows.count; row++) {
    const bool of_node = !is_cluster_event(reading, row);
    log->rows += of_node;
    if (of_node && passes(reading, row))
      table->rows.at[kept++] = *row;
    else
      g_strfreev(row->cells);
  }
  table->rows.count = kept;
  log->filtered = log->rows - kept;
}

/* Whoever chooses rows by their state has said which are failures. */
static bool counts_every_state(const Reading *reading)
{
  bool chosen = reading->layout->drains;
  for (guint c = CELL_WHERE; c < reading->table.columns.count; c++)
    chosen |= g_ascii_strcasecmp(reading->table.columns.at[c].name, "State") == 0;
  return chosen;
}

/* A cell is a list if it has brackets, or if it is several names that each have a letter and a digit. */
static bool expand_nodes(const Reading *reading, const LogRow *row, GPtrArray *nodes, GError **error)
{
  const char *cell = row->cells[CELL_NODE];
  if (!strpbrk(cell, "[,; +")) {
    g_ptr_array_add(nodes, g_strdup(cell));
    return true;
  }
  g_autofree char *cited = log_table_cite(&reading->table, row, CELL_NODE);
  if (reading->slurm && g_str_has_suffix(cell, "+"))
    return BAD_INPUT(error, "%s was cut to fit its column, so nodes cannot be told apart; list the events with -P",
                     cited);
  g_autofree char *list = g_strdelimit(g_strdup(cell), ";", ',');
  if (!reading->slurm && !g_regex_match_simple("^\\S*\\[\\d|^([a-z][\\w.-]*\\d[\\w.-]*([, ]+|$)){2,}$|^\\d+(, *\\d+)+$",
                                               list, G_REGEX_CASELESS, 0)) {
    g_ptr_array_add(nodes, g_strdup(cell));
    return true;
  }
  g_autoptr(GError) cause = NULL;
  return hostlist_expand(list, nodes, &cause) || BAD_INPUT(error, "%s is no list of hosts: %s", cited, cause->message);
}

static double end_of(Reading *reading, const LogRow *row, double start)
{
  const int cell = has_column(reading, CELL_END) ? CELL_END : CELL_DURATION;
  const double end = cell == CELL_END ? log_times_parse(&reading->times, &reading->table, row->cells[cell])
                                      : start + slurm_duration(row->cells[cell]);
  if (isfinite(end) && end >= start)
    return end;
  if (has_column(reading, cell) && reading->open++ == 0)
    reading->first_open = log_table_cite(&reading->table, row, cell);
  return NAN;
}

static bool take_row(Reading *reading, const LogRow *row, FailureLog *log, GError **error)
{
  const double start = log_times_parse(&reading->times, &reading->table, row->cells[CELL_TIME]);
  if (!isfinite(start) || (log->names_nodes && !*row->cells[CELL_NODE])) {
    g_autofree char *cited = log_table_cite(&reading->table, row, CELL_TIME);
    if (log->skipped++ == 0)
      reading->first_skipped = g_strconcat(cited, isfinite(start) ? " has no node" : " is no time", NULL);
    return true;
  }
  Outage outage = {start, end_of(reading, row, start), NULL,
                   g_string_chunk_insert_const(log->names, row->cells[CELL_STATE]),
                   .cause = counts_every_state(reading) ? CAUSE_FAILURE : slurm_cause_of(row->cells[CELL_STATE])};
  g_autoptr(GPtrArray) nodes = g_ptr_array_new_with_free_func(g_free);
  if (!expand_nodes(reading, row, nodes, error))
    return false;
  if (log->outages.count + nodes->len > MOST_OUTAGES)
    return BAD_INPUT(error, "%s: a log may have up to %d outages", reading->table.path, MOST_OUTAGES);
  for (guint k = 0; k < nodes->len; k++) {
    g_autofree char *name = g_strconcat(reading->several_clusters ? row->cells[CELL_CLUSTER] : "", " ",
                                        (const char *)nodes->pdata[k], NULL);
    outage.node = log->names_nodes ? g_string_chunk_insert_const(log->names, name) : NULL;
    *LIST_ADD(log->outages) = outage;
  }
  return true;
}

static void find_clusters(Reading *reading, Warnings *warnings)
{
  const char *first = NULL;
  for (guint k = 0; k < reading->table.rows.count && !reading->several_clusters; k++) {
    const LogRow *row = &reading->table.rows.at[k];
    if (!*row->cells[CELL_NODE])
      continue;
    first = first ? first : row->cells[CELL_CLUSTER];
    reading->several_clusters = !g_str_equal(first, row->cells[CELL_CLUSTER]);
    g_autofree char *cited = reading->several_clusters ? log_table_cite(&reading->table, row, CELL_CLUSTER) : NULL;
    if (cited)
      warnings_add(warnings, "several-clusters",
                   "%s is another cluster than '%.60s', and the rate is that of all; --where Cluster=NAME takes one",
                   cited, first);
  }
}

/* Returns the states in which they began, with their counts. */
static char *drop_planned(FailureLog *log)
{
  struct {
    const char *state;
    int64_t count;
  } states[STATES_LISTED] = {{0}};
  guint kept = 0;
  for (const Outage *outage = log->outages.at; outage < log->outages.at + log->outages.count; outage++) {
    if (outage->cause == CAUSE_FAILURE) {
      log->outages.at[kept++] = *outage;
      continue;
    }
    int k = 0;
    while (k < STATES_LISTED - 1 && states[k].state && states[k].state != outage->state)
      k++;
    states[k].state = k < STATES_LISTED - 1 ? outage->state : "other states";
    states[k].count++;
  }
  log->planned = log->outages.count - kept;
  log->outages.count = kept;
  GString *text = g_string_new("");
  for (int k = 0; k < STATES_LISTED && states[k].state; k++)
    g_string_append_printf(text, "%s%" PRId64 " in %.20s", k > 0 ? ", " : "", states[k].count, states[k].state);
  return g_string_free(text, FALSE);
}

static void warn(const Reading *reading, const FailureLog *log, const char *planned, Warnings *warnings)
{
  const SlurmListing *slurm = reading->slurm;
  if (log->skipped > 0)
    warnings_add(warnings, "rows-skipped", "%" PRId64 " of %u rows were skipped; the first: %s", log->skipped,
                 reading->table.rows.count, reading->first_skipped);
  if (reading->open > 0)
    warnings_add(warnings, "ends-missing",
                 "%" PRId64 " rows have no end after their start, and do not count for node-repair; the first: %s",
                 reading->open, reading->first_open);
  if (log->planned > 0)
    warnings_add(warnings, "planned-outages",
                 "%" PRId64 " outages were left out as drains or other planned stops, which end no running job: %s; "
                 "--drains counts them too",
                 log->planned, planned);
  int64_t follow_planned = 0;
  for (guint k = 0; k < log->outages.count; k++)
    follow_planned += log->outages.at[k].follows_planned;
  if (follow_planned > 0)
    warnings_add(
        warnings, "failures-after-drain",
        "%" PRId64 " of the %u failures are nodes that went down during a drain or another planned stop; if "
        "operators set them down on purpose, the real node-mtbf is longer, and --where can choose rows by Reason",
        follow_planned, log->outages.count);
  if (slurm && slurm->only_current)
    warnings_add(
        warnings, "only-current-outages",
        "sinfo -R lists only the nodes that are down now, and none that were repaired, so the real node-mtbf is "
        "shorter, perhaps many times; sacctmgr show event has the history");
  if (slurm && !has_column(reading, CELL_STATE) && !reading->layout->drains)
    warnings_add(warnings, "no-states", "this log has no states, so planned drains count as failures; %s has them",
                 slurm->only_current ? "sinfo -Rl" : "the default format of sacctmgr");
  if (slurm && slurm->end && !has_column(reading, CELL_END) && !has_column(reading, CELL_DURATION))
    warnings_add(warnings, "no-ends",
                 "Slurm starts a new row whenever a down node's state or reason changes, and without the column End "
                 "each counts as a failure");
}

static bool refuse_all(const Reading *reading, GError **error)
{
  const LogTable *table = &reading->table;
  if (isnan(log_times_parse(&reading->times, table, table->rows.at[0].cells[CELL_TIME])))
    return log_times_refuse(&reading->times, table, table->rows.at, CELL_TIME, error);
  g_autofree char *first = log_table_cite(table, table->rows.at, CELL_TIME);
  return BAD_INPUT(error, "%s has no node in the column '%s', and no other row can be used", first,
                   table->columns.at[CELL_NODE].name);
}

static bool read_moment(const Reading *reading, const char *option, const char *text, double *moment, GError **error)
{
  *moment = text ? log_times_parse(&reading->times, &reading->table, text) : NAN;
  return !text || isfinite(*moment) ||
         BAD_INPUT(error, "%s %s: write it like the log's times, as %s", option, text,
                   reading->times.unit > 0 ? "a number in their unit" : "a date like 2025-01-31");
}

static bool keep_period(const Reading *reading, FailureLog *log, GError **error)
{
  if (!read_moment(reading, "--from", reading->layout->from, &log->from, error) ||
      !read_moment(reading, "--to", reading->layout->to, &log->to, error))
    return false;
  log->outside = outages_keep_period(&log->outages, log->from, log->to);
  if (log->outages.count == 0)
    return BAD_INPUT(error, "%s: no outage begins in the period that --from and --to give", reading->table.path);
  log->extent = log->outages.at[log->outages.count - 1].start - log->outages.at[0].start;
  return true;
}

bool failure_log_read(const char *path, const LogLayout *layout, FailureLog *log, Warnings *warnings, GError **error)
{
  g_auto(Reading) reading = {layout, .table.path = g_strdup(path)};
  if (!log_times_from_options(&reading.times, layout->unit, layout->dates, error) || !read_table(&reading, error))
    return false;
  *log = (FailureLog){.names_nodes = has_column(&reading, CELL_NODE), .names = g_string_chunk_new(4096)};
  filter_rows(&reading, log);
  if (reading.table.rows.count == 0)
    return BAD_INPUT(error, "%s: %s", path, log->rows > 0 ? "no row passes --where" : "there are no rows of failures");
  if (!log_times_settle(&reading.times, &reading.table, CELL_TIME, CELL_END, warnings, error))
    return false;
  find_clusters(&reading, warnings);
  for (guint k = 0; k < reading.table.rows.count; k++)
    if (!take_row(&reading, &reading.table.rows.at[k], log, error))
      return false;
  if (log->outages.count == 0)
    return refuse_all(&reading, error);
  /* A clock that counts seconds may end one row a second before it begins the next. */
  log->joined = outages_join(&log->outages, reading.times.unit == 0 || reading.slurm ? 1 : 0);
  if (!keep_period(&reading, log, error))
    return false;
  g_autofree char *planned = drop_planned(log);
  warn(&reading, log, planned, warnings);
  return log->outages.count > 0 ||
         BAD_INPUT(error, "%s: all outages are drains or other planned stops (%s); --drains counts them as failures",
                   path, planned);
}
