#include "rates/detect_time_format.h"

#include "base/units.h"

#include <math.h>

bool log_times_from_options(LogTimes *times, const char *unit, const char *dates, GError **error)
{
  *times = (LogTimes){.settled = unit || dates};
  g_autofree char *one = unit ? g_strconcat("1", unit, NULL) : NULL;
  if (one && (!g_ascii_isalpha(*unit) || !units_parse(one, UNIT_TIME, &times->unit, NULL)))
    return BAD_INPUT(error, "--unit %s: choose one of ns, us, ms, s, min, h, d and y", unit);
  if (unit && dates)
    return BAD_INPUT(error, "--unit is for times that are numbers, and --dates for dates; give one of them");
  while (dates && times->order < ORDERS && g_ascii_strcasecmp(dates, date_order_names[times->order]))
    times->order++;
  return times->order < ORDERS || BAD_INPUT(error, "--dates %s: choose one of mdy, dmy and ymd", dates);
}

/* A date like 3/4/2005 is read as those are that can be read in only one way, if they all agree. */
bool log_times_settle(LogTimes *times, const LogTable *table, int start, int end, Warnings *warnings, GError **error)
{
  if (times->settled)
    return true;
  g_autofree char *doubtful = NULL;
  g_autofree char *month_first = NULL;
  g_autofree char *day_first = NULL;
  for (guint k = 0; k < 2 * table->rows.count; k++) {
    const LogRow *row = &table->rows.at[k / 2];
    const int cell = k % 2 ? end : start;
    const double mdy = date_parse(row->cells[cell], ORDER_MDY), dmy = date_parse(row->cells[cell], ORDER_DMY);
    char **example = isnan(mdy) ? &day_first : (isnan(dmy) ? &month_first : &doubtful);
    if (!*example && mdy != dmy && !(isnan(mdy) && isnan(dmy)))
      *example = log_table_cite(table, row, cell);
  }
  if (month_first && day_first)
    return BAD_INPUT(error, "%s has its month first, but %s its day; say which holds, with --dates mdy or dmy",
                     month_first, day_first);
  if (doubtful && !month_first && !day_first)
    return BAD_INPUT(error, "%s could have its day or its month first; say which, with --dates dmy or mdy", doubtful);
  times->order = day_first ? ORDER_DMY : ORDER_MDY;
  if (doubtful)
    warnings_add(warnings, "date-order", "%s could be read two ways; it is read with its %s first, like %s", doubtful,
                 day_first ? "day" : "month", day_first ? day_first : month_first);
  return true;
}

static double number_in(const LogTable *table, const char *cell)
{
  g_autofree char *text = g_strdelimit(g_strdup(cell), table->decimal_comma ? "," : "", '.');
  double number = NAN;
  return units_parse(text, UNIT_NONE, &number, NULL) ? number : NAN;
}

double log_times_parse(const LogTimes *times, const LogTable *table, const char *cell)
{
  return times->unit > 0 ? number_in(table, cell) * times->unit : date_parse(cell, times->order);
}

bool log_times_refuse(const LogTimes *times, const LogTable *table, const LogRow *row, int column, GError **error)
{
  g_autofree char *cited = log_table_cite(table, row, column);
  if (times->unit > 0)
    return BAD_INPUT(error, "%s is no number, and no other row has one; leave out --unit for dates", cited);
  if (isfinite(number_in(table, row->cells[column])))
    return BAD_INPUT(error, "%s is a number; give its unit, like --unit d, or --unit s for Unix time", cited);
  return BAD_INPUT(
      error,
      "%s is no date like 2005-06-21 10:54, and no other row has one; a zone must be UTC or a number like +02:00",
      cited);
}
