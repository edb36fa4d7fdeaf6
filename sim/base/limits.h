/* The sizes past which input is refused. docs/inputs.md lists them. */
#pragma once

#include <stdint.h>

enum {
  MAX_ROWS = 50000000,
  MAX_NONZEROS = 1000000000,
  MAX_AXIS_POINTS = 1000000000,
  MAX_RANKS = 1048576,
  MAX_SKELETON_ITERATIONS = 2000000,
  MAX_PLATFORM_NODES = 262144,
  MAX_CABLES = 2000000,
  MAX_LEVELS = 8,
  MAX_SWEEP_POINTS = 100000,
  MAX_TEXT_BYTES = 64 << 20
};
#define MAX_SKELETON_ROWS 1e15
#define MAX_SKELETON_RANK_ROWS 1e12
#define MAX_UNPACKED_BYTES ((int64_t)32 << 30)
