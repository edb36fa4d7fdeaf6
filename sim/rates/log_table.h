/* Chosen columns of a table in CSV, in a JSON list of objects, or in lines of JSON objects. */
#pragma once

#include "base/error.h"
#include "base/list.h"

typedef struct {
  int64_t place; /* its line, or its number in a JSON list */
  GStrv cells;   /* trimmed, and empty where the row has none */
} LogRow;

typedef struct {
  char *path;
  bool by_record;     /* places are no lines */
  bool decimal_comma; /* commas part nothing in this file */
  LIST(LogRow) rows;
} LogTable;

/* `columns` ends in NULL. In JSON, they may be dotted paths. The file may be compressed. */
LogTable *log_table_read(const char *path, const char *const *columns, GError **error);
void log_table_free(LogTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LogTable, log_table_free)

/* "log.csv:14" or "log.json, record 14". */
char *log_table_place(const LogTable *table, const LogRow *row);
