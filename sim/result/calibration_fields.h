/* The result of calibrate. docs/results.md explains each field. */
#pragma once

#include "result/json_codec.h"

typedef struct {
  char *key, *value, *basis;
  bool assumed;
  char *origin;     /* "assumed", "measured", "given" or "fitted" */
  char *low, *high; /* the 90% range of one that was fitted to solves, or NULL */
} CalibratedKey;

/* An iteration of the job at one size. The times that it lacks are NAN. */
typedef struct {
  int64_t nodes, ranks_per_node;
  double measured, simulated, low, high;
  double held_out; /* as predicted by a fit without the largest runs */
} SolvePoint;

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
  LIST(SolvePoint) solves;
} CalibrationResult;

void calibration_fields(const Codec *codec, CalibrationResult *calibration);
