/* osu_allreduce, and Allreduce of the Intel MPI Benchmarks. */
#pragma once

#include "fit/measured_solves.h"

/* Adds a run for each table, with the time of a reduction of 8 bytes. The name may end in @NODES; without that, a table
 * that does not name its processes ran on `nodes`, or if that is 0, on two. */
bool allreduce_read(const char *name, int32_t nodes, MeasuredSolves *runs, Warnings *warnings, GError **error);
