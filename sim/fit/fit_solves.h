/* A platform from the user's own timed solves, a test of that fit, and its prediction for more nodes. */
#pragma once

#include "fit/fit_config.h"

/* `ranks_per_node` is for files that do not say. */
bool fit_solves(const Config *config, GStrv files, int32_t ranks_per_node, Result *result, GError **error);
