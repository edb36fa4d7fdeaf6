/* The summary of each kind of result. */
#pragma once

#include "report/summary_format.h"
#include "result/result.h"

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
void summarise_sweep(GString *out, const char *scenario, const SweepResult *sweep);
