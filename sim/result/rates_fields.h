/* The result of rates. docs/results.md explains each field. */
#pragma once

#include "result/json_codec.h"

typedef struct {
  int64_t nodes, count;
  double share;
} BurstCount;

/* What a log does not tell is NAN. */
typedef struct {
  char *log;
  int64_t rows, filtered, skipped, joined, planned, outside, failures, moments, nodes;
  double span, period, window;
  double node_mtbf, node_mtbf_low, node_mtbf_high, node_repair;
  double shape, machine_shape, adjacent_share;
  LIST(BurstCount) bursts; /* the smallest first */
} RatesResult;

void rates_fields(const Codec *codec, RatesResult *rates);
