/* Small benchmarks. Each gives the median of several tries. */
#pragma once

#include "calibration/benchmark_data.h"
#include "real_mpi/processes.h"

/* Between process 0 and `peer`, while the others sleep. Collective over all; process 0 gets the tables. */
void probe_messages(int peer, PairTimes *pair);
/* The same pair: how much longer a byte takes than in a ping-pong, when both send at once into buffers that are in no
 * cache, as those of copies are. */
double probe_cold_receives(int peer);
/* The rest run on all processes of a node at once, and are collective over them. */

/* Bytes a second from memory, in all. */
double probe_triad(MPI_Comm node);
/* Flops a second of one process. */
double probe_speed(MPI_Comm node);
/* Interruptions, as Netgauge's selfish detour benchmark finds them. */
NoiseCounts probe_noise(MPI_Comm node);
/* libesr's own iterations. */
bool probe_kernels(MPI_Comm node, Measurements *measurements, GError **error);
