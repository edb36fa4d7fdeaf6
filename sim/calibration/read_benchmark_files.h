/* The output of well-known benchmarks, with whatever a batch job has printed around it. */
#pragma once

#include "calibration/benchmark_data.h"

/* osu_latency, osu_bw, PingPong of the Intel MPI Benchmarks, or HPCC. Adds each table that the file has. */
bool message_benchmark_read(const char *path, bool between, Measurements *measurements, GError **error);
/* STREAM or HPCC. `ranks_per_node` is for runs of several processes, and may be 0. */
bool memory_benchmark_read(const char *path, int ranks_per_node, Measurements *measurements, GError **error);

/* For those. The lines without the labels that srun and mpirun can put in front. `labels` may be NULL, and otherwise
 * gets each line's label, or "". */
GStrv benchmark_lines(const char *path, GStrv *labels, GError **error);
/* The number in the first group of a pattern, or NAN if the line does not match. */
double benchmark_number(const char *pattern, const char *line);
/* Says what the file holds instead of what was `wanted`. */
bool benchmark_refuse(const char *path, GStrv lines, const char *wanted, GError **error);
