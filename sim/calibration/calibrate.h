/* From measurements to the keys of a platform. docs/calibration.md has the rules. */
#pragma once

#include "calibration/benchmark_data.h"
#include "result/result.h"

/* Without keys yet, for the platform file of that name. */
Result *calibration_new(const char *path);
void calibrate_from_benchmarks(const Measurements *measurements, Result *result);
bool calibration_write(const Result *result, GError **error);
