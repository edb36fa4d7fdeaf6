/* From measurements to the keys of a platform. docs/calibration.md has the rules. */
#pragma once

#include "base/units.h"
#include "calibration/measurements.h"
#include "platform/node_cost.h"
#include "result/result.h"

/* Also writes the platform file. */
Result *calibrate(const Measurements *measurements, const char *path, GError **error);

/* Shared between the files of this folder. */
static const double poor_fit = 0.25; /* a relative error that deserves a warning */
typedef enum { MEASURED, ASSUMED } Basis;
/* Without a STREAM, the node's memory is assumed to have `least_bandwidth` or the default. */
NodeModel fit_triads(const Measurements *measurements, double least_bandwidth, Result *result);
NodeModel fit_kernels(const Measurements *measurements, Result *result);
void fit_messages(const Measurements *measurements, double memory_bandwidth, Result *result);
/* What large messages reach beyond the time of the smallest, or 0. */
double pair_bandwidth(PairTimes pair);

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
