/* From measurements to the keys of a platform. docs/calibration.md has the rules. */
#pragma once

#include "calibration/benchmark_data.h"
#include "result/result.h"

/* Also writes the platform file. */
Result *calibrate(const Measurements *measurements, const char *path, GError **error);
