#include "base/warnings.h"

#include "base/text.h"

#include <string.h>

void warnings_add(Warnings *warnings, const char *code, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  if (warnings)
    *LIST_ADD(*warnings) = (Warning){g_strdup(code), text_one_line(message)};
}

void warnings_append(Warnings *warnings, Warnings more)
{
  for (guint k = 0; k < more.count; k++)
    warnings_add(warnings, more.at[k].code, "%s", more.at[k].message);
}

void warnings_clear(Warnings *warnings)
{
  for (guint k = 0; k < warnings->count; k++) {
    g_free(warnings->at[k].code);
    g_free(warnings->at[k].message);
  }
  g_free(warnings->at);
  *warnings = (Warnings){0};
}

GBytes *warnings_serialize(Warnings warnings)
{
  GString *text = g_string_new("");
  for (guint k = 0; k < warnings.count; k++)
    g_string_append_printf(text, "%s\n%s\n", warnings.at[k].code, warnings.at[k].message);
  return g_string_free_to_bytes(text);
}

Warnings warnings_deserialize(GBytes *bytes)
{
  g_autofree char *text = g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
  g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", -1);
  Warnings warnings = {0};
  for (GStrv line = lines; line[0] && line[1]; line += 2)
    warnings_add(&warnings, line[0], "%s", line[1]);
  return warnings;
}
