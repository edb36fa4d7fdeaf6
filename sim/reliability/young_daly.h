/* The best interval between stored states: J. T. Daly, Future Gener. Comput. Syst. 22 (2006).
 *
 * If storing a state takes C, and losses come a mean time M apart, the best time between two stores is
 *
 *     T = sqrt(2 C M) (1 + sqrt(C / 2M) / 3 + (C / 2M) / 9) - C   for C < 2M,   and T = M otherwise.
 *
 * Its first term is Young's. */
#pragma once

#include "scenario/scenario.h"

/* M: the mean time between losses of working nodes. Of the switches, it counts their leaves. */
double job_mtbf(const Scenario *scenario);
/* T from C and M; and the same in iterations. */
double best_period(double cost, double mtbf);
int32_t best_interval(double cost, double mtbf, double iteration_time);
