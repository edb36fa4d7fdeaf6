/* The scenario of the runs that a fit simulates: the user's own, with the keys that are calibrated so far. */
#pragma once

#include "result/result.h"
#include "scenario/scenario.h"

/* The user's job without protection and failures. Notes the keys of its platform as given, which they stay. */
Config *fit_config_create(const Config *users, Result *result, GError **error);
/* That on so many nodes, and on the platform as the result has it now. */
Config *fit_config_for(const Config *config, const Result *result, int32_t nodes, int32_t ranks_per_node);
/* Whether a fit may choose this key of the platform: it is neither given nor measured, nor fitted already. */
bool key_is_free(const Result *result, const char *key);
