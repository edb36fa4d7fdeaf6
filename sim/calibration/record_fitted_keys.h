/* Records in a calibration's result each key with its basis, and how well each fit meets its data. */
#pragma once

#include "base/units.h"
#include "result/result.h"

/* A relative error that deserves a warning. */
static const double poor_fit = 0.25;

typedef enum { MEASURED, ASSUMED, GIVEN, FITTED } Basis;

/* NULL if it has not been noted. */
CalibratedKey *noted_key(const Result *result, const char *key);
/* A key that was noted before is replaced. */
void note_text(Result *result, const char *key, const char *value, Basis basis, const char *why);
/* Returns the value as the file has it. */
double note_key(Result *result, const char *key, double value, Unit unit, Basis basis, const char *why);
/* Leaves the key unset, so that another file can give it, and returns its default. */
double note_default(Result *result, const char *key, const char *why);
double default_of(const char *key);
/* Takes the relative errors, which it sorts. */
const CurveFit *note_fit(Result *result, const char *curve, const char *source, GArray *errors);
/* Sorts them. */
double median_of(GArray *values);
