/* A scenario as text that can be kept anywhere, since its paths are absolute. */
#pragma once

#include "config/ini_file.h"

/* Leaves out [sweep]. */
void scenario_append_config(GString *out, const Config *config);
