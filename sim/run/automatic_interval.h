/* interval = auto: times a few stored states, and takes Young and Daly's interval for that cost. */
#pragma once

#include "run/reference_and_protected_solves.h"

/* solves_run(), in the scenario's mode and with the interval chosen first if the scenario asks for that. */
Solves *solves_run_with_interval(Problem *problem, Network *network, EsrSettings settings, bool disturbed, FILE *trace,
                                 GError **error);
