/* What sites do today: write checkpoints to the file system, and go back into the queue after every loss. */
#pragma once

#include "advice/candidate.h"

/* Measured, and the better of a solver that writes checkpoints too and one that does not. */
Candidate *requeue_baseline_find(BaseScenario *base, const Config *config, int jobs, GError **error);
