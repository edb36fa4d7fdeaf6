/* Chosen columns of a log's rows. */
#pragma once

#include "base/error.h"
#include "base/list.h"

typedef struct {
  char *name; /* NULL for a column that is not wanted, whose cells stay empty */
  bool optional, found;
} LogColumn;

typedef struct {
  int64_t place; /* its line, or its number in a JSON list */
  GStrv cells;   /* trimmed, and empty where the row has none */
} LogRow;

typedef struct {
  char *path;
  LIST(LogColumn) columns; /* the first has the times */
  LIST(LogRow) rows;
  bool by_record;     /* places are no lines */
  bool decimal_comma; /* commas part nothing in this file */
} LogTable;

void log_table_clear(LogTable *table);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(LogTable, log_table_clear)

void log_table_add_column(LogTable *table, const char *name, bool optional);
/* Refuses the first required column that was not found, and lists the `names` that the log has at that `place`. */
bool log_table_check_columns(const LogTable *table, const char *place, const GPtrArray *names, GError **error);
/* "log.csv:14: 'its cell'" or "log.json, record 14: 'its cell'". */
char *log_table_cite(const LogTable *table, const LogRow *row, int column);
