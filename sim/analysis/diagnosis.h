/* Why a run did not converge. */
#pragma once

#include "analysis/solves.h"
#include "result/result.h"

/* Explains any other outcome but convergence, in `message`, `lost_rows` and `remedy`. */
bool run_diagnose(Problem *problem, const Solves *solves, RunResult *run, GError **error);
