/* Why a run did not converge. */
#pragma once

#include "result/result.h"
#include "run/reference_and_protected_solves.h"

/* Explains any other outcome but convergence, in `message`, `lost_rows` and `remedy`. */
bool run_diagnose(Problem *problem, const Solves *solves, RunResult *run, GError **error);
