/* The result of platform. docs/results.md explains each field. */
#pragma once

#include "result/codec.h"

typedef struct {
  int64_t switches, down, up, cables;
  double link_latency, link_bandwidth, latency, oversubscription;
} LevelResult;

typedef struct {
  char *topology;
  int64_t nodes;
  bool is_tree;
  int64_t switches;
  LIST(LevelResult) levels;
  struct {
    double least, most;
  } latency;
  char *xml; /* NULL unless it goes to standard output */
  /* Only the summary shows these. */
  double speed, memory_bandwidth, node_bandwidth;
} PlatformResult;

void platform_fields(const Codec *codec, PlatformResult *platform);
