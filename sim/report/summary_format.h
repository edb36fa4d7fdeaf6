/* The lines and figures of a summary. */
#pragma once

#include "base/units.h"

#include <inttypes.h>

void summary_line(GString *out, const char *label, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* A figure that does not exist is a dash. */
Shown summary_figure(double value, Unit unit);

#define TIME(value) summary_figure((value), UNIT_TIME).text
#define SHARE(value) summary_figure((value), UNIT_PERCENT).text
#define SPAN(value) units_show_span(value).text
