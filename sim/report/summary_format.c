#include "report/summary_format.h"

#include <math.h>

void summary_line(GString *out, const char *label, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_string_append_printf(out, "  %-11s", label);
  g_string_append_vprintf(out, format, arguments);
  g_string_append_c(out, '\n');
  va_end(arguments);
}

Shown summary_figure(double value, Unit unit)
{
  if (unit == UNIT_PERCENT && value < 0 && value > -5e-4) /* which would be shown as -0.0% */
    value = 0;
  return isfinite(value) ? units_show(value, unit) : (Shown){"-"};
}
