/* The sections of a report, one for each kind of result. */
#pragma once

#include "report/html_page_builder.h"

void report_run(Page *page, const Result *result, const RunDetails *details);
void report_machine(Page *page, const RunDetails *details);
void report_bounds(Page *page, const PlanResult *plan);
bool report_sweep(Page *page, const SweepResult *sweep, GError **error);
void report_advice(Page *page, const AdviceResult *advice);
void report_winner_map(Page *page, const AdviceResult *advice);
void report_calibration(Page *page, const CalibrationResult *calibration);
