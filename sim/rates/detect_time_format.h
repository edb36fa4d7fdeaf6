/* How a log writes its times: as numbers in some unit, or as dates in some order. */
#pragma once

#include "base/warnings.h"
#include "rates/parse_dates.h"
#include "rates/parsed_log_rows.h"

typedef struct {
  double unit; /* in seconds; 0 if the times are dates */
  DateOrder order;
  bool settled; /* the options have said which */
} LogTimes;

/* From --unit and --dates, which may be NULL. */
bool log_times_from_options(LogTimes *times, const char *unit, const char *dates, GError **error);
/* Unless it is settled, finds the order from these two columns of the rows. */
bool log_times_settle(LogTimes *times, const LogTable *table, int start, int end, Warnings *warnings, GError **error);
/* In seconds, or NAN. */
double log_times_parse(const LogTimes *times, const LogTable *table, const char *cell);
/* Says why that cell is no time, for a log in which none is. */
bool log_times_refuse(const LogTimes *times, const LogTable *table, const LogRow *row, int column, GError **error);
