/* A platform's noise, from a trace of Netgauge's or from a rate and lengths. */
#pragma once

#include "config/ini_file.h"
#include "platform/noise_trace.h"

/* Leaves *trace NULL if there is none. */
bool noise_keys_read(const Config *config, NoiseTrace **trace, GError **error);

typedef struct {
  double seconds, share;
} NoiseLength;

/* A long stretch of a Poisson process, which has exactly that rate and those shares. They add up to 1. */
NoiseTrace *noise_trace_of_process(double rate, const NoiseLength *lengths, guint count);
