/* The result of calibrate. docs/results.md explains each field. */
#pragma once

#include "result/json_codec.h"

typedef struct {
  char *key, *value, *basis;
  bool assumed;
} CalibratedKey;

/* How far the model is from the points that it was fitted to. */
typedef struct {
  char *curve, *source;
  int64_t points;
  double median_error, worst_error;
} CurveFit;

typedef struct {
  char *path;
  LIST(CalibratedKey) keys;
  LIST(CurveFit) fits;
} CalibrationResult;

void calibration_fields(const Codec *codec, CalibrationResult *calibration);
