#include "rates/failure_log.h"

#include "base/units.h"
#include "rates/dates.h"
#include "rates/log_table.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* A missing column stands for the first one again, so that each has its place. */
enum { CELL_TIME, CELL_NODE, CELL_END, CELL_WHERE };

typedef struct {
  const LogLayout *layout;
  const LogTable *table;
  GPtrArray *rows; /* those that pass --where */
  double unit;     /* 0 if the times are dates */
  DateOrder order;
} Reading;

void failure_log_clear(FailureLog *log)
{
  g_free(log->outages.at);
  g_clear_pointer(&log->names, g_string_chunk_free);
}

static GPtrArray *columns_of(const LogLayout *layout, GError **error)
{
  g_autoptr(GPtrArray) columns = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  const char *const named[] = {layout->time, layout->node, layout->end};
  for (size_t k = 0; k < G_N_ELEMENTS(named); k++)
    g_ptr_array_add(columns, g_strstrip(g_strdup(named[k] ? named[k] : layout->time)));
  for (GStrv test = layout->where; test && *test; test++) {
    if (!strchr(*test, '=')) {
      error_set(error, EXIT_BAD_INPUT, "--where %s: expected COLUMN=VALUE", *test);
      return NULL;
    }
    g_ptr_array_add(columns, g_strstrip(g_strndup(*test, strcspn(*test, "="))));
  }
  return g_steal_pointer(&columns);
}

static bool passes(const LogRow *row, const GPtrArray *columns, GStrv where)
{
  for (guint c = CELL_WHERE; c < columns->len; c++) {
    bool any = false;
    for (guint other = CELL_WHERE; other < columns->len; other++) {
      g_autofree char *value = g_strstrip(g_strdup(strchr(where[other - CELL_WHERE], '=') + 1));
      any |= !g_ascii_strcasecmp(columns->pdata[c], columns->pdata[other]) && !g_ascii_strcasecmp(row->cells[c], value);
    }
    if (!any)
      return false;
  }
  return true;
}

static double number_in(const Reading *reading, const char *cell)
{
  g_autofree char *text = g_strdelimit(g_strdup(cell), reading->table->decimal_comma ? "," : "", '.');
  double number = NAN;
  return units_parse(text, UNIT_NONE, &number, NULL) ? number : NAN;
}

static double moment_in(const Reading *reading, const char *cell)
{
  return reading->unit > 0 ? number_in(reading, cell) * reading->unit : date_parse(cell, reading->order);
}

static char *cite(const Reading *reading, const LogRow *row, int cell)
{
  g_autofree char *place = log_table_place(reading->table, row);
  return g_strdup_printf("%s: '%.60s'", place, row->cells[cell]);
}

static bool read_options(Reading *reading, GError **error)
{
  const LogLayout *layout = reading->layout;
  g_autofree char *one = layout->unit ? g_strconcat("1", layout->unit, NULL) : NULL;
  if (one && (!g_ascii_isalpha(*layout->unit) || !units_parse(one, UNIT_TIME, &reading->unit, NULL)))
    return BAD_INPUT(error, "--unit %s: choose one of ns, us, ms, s, min, h, d and y", layout->unit);
  if (layout->unit && layout->dates)
    return BAD_INPUT(error, "--unit is for times that are numbers, and --dates for dates; give one of them");
  while (layout->dates && reading->order < ORDERS &&
         g_ascii_strcasecmp(layout->dates, date_order_names[reading->order]))
    reading->order++;
  return reading->order < ORDERS || BAD_INPUT(error, "--dates %s: choose one of mdy, dmy and ymd", layout->dates);
}

/* A date like 3/4/2005 is read as those are that can be read in only one way, if they all agree. */
static bool settle_order(Reading *reading, Warnings *warnings, GError **error)
{
  g_autofree char *doubtful = NULL;
  g_autofree char *month_first = NULL;
  g_autofree char *day_first = NULL;
  for (guint k = 0; k < 2 * reading->rows->len; k++) {
    const LogRow *row = reading->rows->pdata[k / 2];
    const int cell = k % 2 ? CELL_END : CELL_TIME;
    const double mdy = date_parse(row->cells[cell], ORDER_MDY), dmy = date_parse(row->cells[cell], ORDER_DMY);
    char **example = isnan(mdy) ? &day_first : (isnan(dmy) ? &month_first : &doubtful);
    if (!*example && mdy != dmy && !(isnan(mdy) && isnan(dmy)))
      *example = cite(reading, row, cell);
  }
  if (month_first && day_first)
    return BAD_INPUT(error, "%s has its month first, but %s its day; say which holds, with --dates mdy or dmy",
                     month_first, day_first);
  if (doubtful && !month_first && !day_first)
    return BAD_INPUT(error, "%s could have its day or its month first; say which, with --dates dmy or mdy", doubtful);
  reading->order = day_first ? ORDER_DMY : ORDER_MDY;
  if (doubtful)
    warnings_add(warnings, "date-order", "%s could be read two ways; it is read with its %s first, like %s", doubtful,
                 day_first ? "day" : "month", day_first ? day_first : month_first);
  return true;
}

static bool refuse_all(const Reading *reading, GError **error)
{
  const LogRow *row = reading->rows->pdata[0];
  g_autofree char *first = cite(reading, row, CELL_TIME);
  if (isfinite(moment_in(reading, row->cells[CELL_TIME])))
    return BAD_INPUT(error, "%s has no node in the column '%s', and no other row can be used", first,
                     reading->layout->node);
  if (reading->unit > 0)
    return BAD_INPUT(error, "%s is no number, and no other row has one; leave out --unit for dates", first);
  if (isfinite(number_in(reading, row->cells[CELL_TIME])))
    return BAD_INPUT(error, "%s is a number; give its unit, like --unit d, or --unit s for Unix time", first);
  return BAD_INPUT(error, "%s is no date like 2005-06-21 10:54, and no other row has one", first);
}

static void take_outages(const Reading *reading, FailureLog *log, Warnings *warnings)
{
  const LogLayout *layout = reading->layout;
  g_autofree char *first_skipped = NULL;
  g_autofree char *first_open = NULL;
  int64_t open = 0;
  for (guint k = 0; k < reading->rows->len; k++) {
    const LogRow *row = reading->rows->pdata[k];
    const double start = moment_in(reading, row->cells[CELL_TIME]);
    const double end = layout->end ? moment_in(reading, row->cells[CELL_END]) : NAN;
    if (!isfinite(start) || !*row->cells[CELL_NODE]) {
      g_autofree char *cited = cite(reading, row, CELL_TIME);
      if (log->skipped++ == 0)
        first_skipped = g_strconcat(cited, isfinite(start) ? " has no node" : " is no time", NULL);
      continue;
    }
    const bool ended = isfinite(end) && end >= start;
    if (layout->end && !ended && open++ == 0)
      first_open = cite(reading, row, CELL_END);
    *LIST_ADD(log->outages) = (Outage){
        start, ended ? end : NAN, layout->node ? g_string_chunk_insert_const(log->names, row->cells[CELL_NODE]) : NULL};
  }
  if (log->skipped > 0)
    warnings_add(warnings, "rows-skipped", "%" PRId64 " of %u rows were skipped; the first: %s", log->skipped,
                 reading->rows->len, first_skipped);
  if (open > 0)
    warnings_add(warnings, "ends-missing",
                 "%" PRId64 " rows have no end after their start, and do not count for node-repair; the first: %s",
                 open, first_open);
}

static int earlier_first(const void *a, const void *b)
{
  const Outage *left = a, *right = b;
  return left->start != right->start ? (left->start > right->start) - (left->start < right->start)
                                     : g_strcmp0(left->node, right->node);
}

bool failure_log_read(const char *path, const LogLayout *layout, FailureLog *log, Warnings *warnings, GError **error)
{
  g_autoptr(GPtrArray) rows = g_ptr_array_new();
  Reading reading = {.layout = layout, .rows = rows};
  g_autoptr(GPtrArray) columns = read_options(&reading, error) ? columns_of(layout, error) : NULL;
  g_autoptr(LogTable) table = columns ? log_table_read(path, (const char *const *)columns->pdata, error) : NULL;
  if (!table)
    return false;
  reading.table = table;
  for (guint k = 0; k < table->rows.count; k++)
    if (passes(&table->rows.at[k], columns, layout->where))
      g_ptr_array_add(rows, &table->rows.at[k]);
  *log = (FailureLog){
      .rows = table->rows.count, .filtered = table->rows.count - rows->len, .names = g_string_chunk_new(4096)};
  if (rows->len == 0)
    return BAD_INPUT(error, "%s: %s", path, log->rows > 0 ? "no row passes --where" : "there are no rows");
  if (!layout->unit && !layout->dates && !settle_order(&reading, warnings, error))
    return false;
  take_outages(&reading, log, warnings);
  if (log->outages.count == 0)
    return refuse_all(&reading, error);
  qsort(log->outages.at, log->outages.count, sizeof(Outage), earlier_first);
  return true;
}
