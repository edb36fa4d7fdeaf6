#include "rates/parsed_log_rows.h"

#include <inttypes.h>

enum { NAMES_LISTED = 400 };

void log_table_clear(LogTable *table)
{
  for (guint k = 0; k < table->columns.count; k++)
    g_free(table->columns.at[k].name);
  for (guint k = 0; k < table->rows.count; k++)
    g_strfreev(table->rows.at[k].cells);
  g_free(table->columns.at);
  g_free(table->rows.at);
  g_free(table->path);
}

void log_table_add_column(LogTable *table, const char *name, bool optional)
{
  *LIST_ADD(table->columns) = (LogColumn){name ? g_strstrip(g_strdup(name)) : NULL, optional || !name, false};
}

bool log_table_check_columns(const LogTable *table, const char *place, const GPtrArray *names, GError **error)
{
  g_autoptr(GString) list = g_string_new("");
  for (guint k = 0; k < names->len && list->len < NAMES_LISTED; k++)
    g_string_append_printf(list, "%s'%.60s'", k > 0 ? ", " : "", (const char *)names->pdata[k]);
  for (const LogColumn *column = table->columns.at; column < table->columns.at + table->columns.count; column++)
    if (!column->found && !column->optional)
      return BAD_INPUT(error, "%s: there is no column '%s'; this log has %s", place, column->name,
                       list->len ? list->str : "none");
  return true;
}

char *log_table_cite(const LogTable *table, const LogRow *row, int column)
{
  return g_strdup_printf("%s%s%" PRId64 ": '%.60s'", table->path, table->by_record ? ", record " : ":", row->place,
                         row->cells[column]);
}
