/* What a run keeps for its report. */
#pragma once

#include "result/result.h"
#include "run/reference_and_protected_solves.h"

/* The residual histories, the traffic and the final state of the machine. */
Result *run_details(const Solves *solves);
