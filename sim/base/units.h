/* Numbers with units, in seconds, bytes a second, flop a second and shares of 1. */
#pragma once

#include "base/error.h"

typedef enum { UNIT_NONE, UNIT_TIME, UNIT_BANDWIDTH, UNIT_SPEED, UNIT_PERCENT, UNIT_BYTES } Unit;

/* The error gives only the cause. Zero needs no unit. */
bool units_parse(const char *text, Unit unit, double *value, GError **error);

typedef struct {
  char text[40];
} Shown;

/* Three or four digits and the prefix that suits them. */
Shown units_show(double value, Unit unit);

typedef struct {
  const char *name;
  double seconds;
} TimeUnit;

/* From ns up to years, the one that suits this time. */
TimeUnit units_for_span(double seconds);
/* A time that may be long, in that unit. */
Shown units_show_span(double seconds);
