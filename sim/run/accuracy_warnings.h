/* Whether a run's x can be trusted, and if not, why. */
#pragma once

#include "result/result.h"
#include "run/reference_and_protected_solves.h"

/* The status that a solve has earned. */
Status solution_status(const Solution *solution, double tolerance);
/* Warns of what the status alone does not tell, and explains `inaccurate`. */
void run_warn_of_accuracy(const Solves *solves, Result *result);
