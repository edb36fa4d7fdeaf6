/* At which failure rates another candidate is clearly the better one. */
#pragma once

#include "advice/candidate.h"

/* A share of the time. Less is a tie. */
static const double clear_gain = 1e-3;

/* By more than the errors of both, and by more than the engines are held to. */
bool is_clearly_better(const RuntimeEstimate *one, const RuntimeEstimate *other);
/* Fills in both crossovers, and each candidate's trend. The candidates are ranked, and in the result already. */
void crossover_rates_find(const GPtrArray *candidates, AdviceResult *advice);
