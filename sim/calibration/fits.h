/* The fits of a node and of its messages. Each records its keys in the result. */
#pragma once

#include "calibration/benchmark_data.h"
#include "calibration/record_fitted_keys.h"
#include "platform/compute_time.h"

/* Without a STREAM, the node's memory is assumed to have `least_bandwidth` or the default. */
NodeModel fit_triads(const Measurements *measurements, double least_bandwidth, Result *result);
NodeModel fit_kernels(const Measurements *measurements, Result *result);
void fit_messages(const Measurements *measurements, double memory_bandwidth, Result *result);
void fit_noise(const NoiseCounts *noise, Result *result);
/* What large messages reach beyond the time of the smallest, or 0. */
double pair_bandwidth(PairTimes pair);
