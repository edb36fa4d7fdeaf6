/* The result of platform. docs/results.md explains each field. */
#pragma once

#include "result/json_codec.h"

typedef struct {
  int64_t switches, down, up, cables;
  double link_latency, link_bandwidth, latency, oversubscription;
} LevelResult;

typedef struct {
  double bandwidth;
  int64_t cables;
} SpeedResult;

typedef struct {
  char *name, *position, *hosts;
  int64_t nodes, uplinks;
  double oversubscription;
} SwitchResult;

/* A switch on a route. */
typedef struct {
  char *name, *guid; /* the latter is NULL if it is not known */
  int64_t port;      /* by which the route leaves it; 0 likewise */
} RouteStep;

typedef struct {
  char *from, *to; /* NULL unless a route was asked for */
  LIST(RouteStep) steps;
  double latency, bandwidth;
} RouteResult;

/* Of the routes between all pairs of nodes, how many take one direction of a cable between switches. */
typedef struct {
  char *busiest_link; /* NULL unless forwarding tables route */
  int64_t busiest;
  double mean;
} RouteLoad;

typedef struct {
  char *topology;
  int64_t nodes;
  bool is_tree;
  int64_t switches, cables; /* 0 where they are not known */
  LIST(SpeedResult) speeds;
  LIST(LevelResult) levels;
  struct {
    double least, most;
  } latency;
  char *hosts; /* NULL unless a fabric was read, like the next three */
  int64_t adapters;
  LIST(SwitchResult) switch_list;
  Warnings assumptions;
  RouteResult route;
  RouteLoad route_load;
  char *xml; /* NULL unless it goes to standard output */
  /* Only the summary shows these. */
  double speed, memory_bandwidth, node_bandwidth;
  double message_time; /* what a small one between nodes takes beyond its links */
  int64_t unreachable;
} PlatformResult;

void platform_fields(const Codec *codec, PlatformResult *platform);
