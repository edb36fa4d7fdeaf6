/* What benchmarks have measured on a machine, whoever ran them. */
#pragma once

#include "base/piecewise_linear.h"
#include "base/warnings.h"
#include "runtime/runtime.h"

/* The time of one message by its size. */
typedef struct {
  char *source;  /* the file and the benchmark, for people */
  bool streamed; /* many were under way at once; otherwise it is half of a ping-pong */
  Curve times;
  char *buffers; /* NULL for a host's memory; otherwise what they were, like "buffers on a GPU" */
} MessageTimes;

typedef LIST(MessageTimes) PairTimes;

/* STREAM's triad on one node, in total over its ranks or threads. */
typedef struct {
  char *source;
  int ranks;
  double bytes, bandwidth;
} Triad;

/* One rank's share of a solve, on each of a node's ranks at once, without its messages. */
typedef struct {
  EsrWork work;
  double held, seconds;
} KernelTime;

/* The gaps in a loop that only reads the clock, over all the ranks of a node. They are binned by powers of two. */
enum { NOISE_BINS = 24 };
typedef struct {
  double seconds; /* for which they looped */
  double counts[NOISE_BINS], lengths[NOISE_BINS];
} NoiseCounts;

typedef struct {
  PairTimes between, within;
  LIST(Triad) triads;
  bool guessed_ranks; /* all processes of a run of those were taken to be on one node */
  int most_processes; /* of any of those runs */
  Warnings warnings;  /* from reading */
  /* The rest is from esrsim-mpi, in the place of the triads. */
  LIST(KernelTime) kernels;
  NoiseCounts noise;
  double cold_time;  /* that a received byte takes longer if its buffer is in no cache */
  int ranks;         /* on a node */
  double speed;      /* of a node */
  double core_share; /* of its memory bandwidth that one core gets, or 0 */
} Measurements;

/* The solver's messages come from a host's memory. So tables of other buffers are dropped where a pair has any of that
 * kind, and warned of either way. */
void measurements_prefer_host_buffers(Measurements *measurements);
void measurements_clear(Measurements *measurements);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Measurements, measurements_clear)
