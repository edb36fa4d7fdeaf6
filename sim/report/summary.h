/* Results in a few lines for people. */
#pragma once

#include "base/units.h"
#include "result/result.h"

#include <inttypes.h>

char *summary_text(const Result *result);
/* The same without what a page shows as a table of its own. */
char *summary_text_for_page(const Result *result);
/* Whether that text is for programs, and so leaves out the warnings. */
bool summary_is_data(const Result *result);

/* Shared between the files that summarise one kind each. */
void summarise_run(GString *out, const RunResult *run, Choices choices, bool measured);
void summarise_plan(GString *out, const PlanResult *plan, Choices choices);
void summarise_calibration(GString *out, const CalibrationResult *calibration);
void summarise_platform(GString *out, const char *file, const PlatformResult *platform);
void summarise_advice(GString *out, const AdviceResult *advice);
void summarise_ranking(GString *out, const AdviceResult *advice);
/* Row by row, with the titles first. */
GPtrArray *advice_ranking_cells(const AdviceResult *advice);
enum { RANKING_LABEL = 1, RANKING_COLUMNS = 9 };
void summarise_rates(GString *out, const RatesResult *rates);
void summary_line(GString *out, const char *label, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* A figure that does not exist is a dash. */
Shown summary_figure(double value, Unit unit);

#define TIME(value) summary_figure((value), UNIT_TIME).text
#define SHARE(value) summary_figure((value), UNIT_PERCENT).text
#define SPAN(value) units_show_span(value).text
