/* What a run takes of its nodes' memory. */
#pragma once

#include "result/result.h"
#include "run/reference_and_protected_solves.h"

PeakMemory run_fullest_node(const Solves *solves);
/* Gives the result the bytes of the fullest node, and warns if the platform's nodes have fewer. */
void run_count_memory(const Solves *solves, Result *result);
