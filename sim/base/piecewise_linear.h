/* A time as a piecewise linear function of a size. */
#pragma once

#include "base/error.h"
#include "base/list.h"

typedef struct {
  double bytes, seconds;
} CurvePoint;

/* The sizes ascend. */
typedef LIST(CurvePoint) Curve;

/* Level before the first point. Past the last it goes on as in its last piece, unless that falls. 0 without points. */
double curve_at(Curve curve, double bytes);
/* "0: 1.2us, 4KiB: 3us". The error gives only the cause. The caller frees curve->at either way. */
bool curve_parse(const char *text, Curve *curve, GError **error);
char *curve_text(Curve curve);
