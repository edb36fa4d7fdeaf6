/* Flows in time: each waits for its latency, and then moves its amount over a path whose links it shares. */
#pragma once

#include "engine/engine_interface.h"

typedef struct Traffic Traffic;

enum { NO_PATH = -1, NOBODY = -1 };

/* The ranks that wait for a flow. */
typedef struct {
  int32_t one, other;
} Waiters;

typedef struct {
  int32_t link;
  double capacity;
} Use;

/* See max_min_sharing.h. */
typedef struct {
  double latency, weight, limit;
  const Use *uses;
  int32_t length, forward; /* how many there are, and how many of them carry data; acknowledgements take the others */
} PathPlan;

/* Acknowledgements take that share of a flow's rate. Counts what it does in `effort`. */
Traffic *traffic_create(int32_t links, double acknowledged, double time, bool rough, Effort *effort);
void traffic_free(Traffic *traffic);
int32_t traffic_add_path(Traffic *traffic, const PathPlan *plan);
double traffic_latency(const Traffic *traffic, int32_t path);

/* Tells of a rank's work between two of its steps. It counts with that weight in a moving mean. */
void traffic_note_work(Traffic *traffic, double seconds, double weight);
/* Tells of the present exchange's part of the reduction before it, beside which an error in its time is small. */
void traffic_set_slack(Traffic *traffic, double seconds);

double traffic_time(const Traffic *traffic);
/* Without a path, it ends after the delay. */
void traffic_start(Traffic *traffic, int32_t path, double delay, double amount, Waiters waiters);
/* Moves the time on to the next end of a flow. Returns false if there is none. */
bool traffic_advance(Traffic *traffic, Waiters *waiters);
/* Those of a flow that is likely to end after so many others. Among few flows, they are nobody. */
Waiters traffic_waiters_ahead(const Traffic *traffic, uint32_t others);
