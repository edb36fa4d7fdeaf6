/* A scenario as text that can be kept anywhere, since its paths are absolute. */
#pragma once

#include "config/ini_file.h"

/* Leaves out [sweep]. */
void scenario_append_config(GString *out, const Config *config);
/* One line, quoted where it must be. An empty value gives none. */
void scenario_append_key(GString *out, const char *key, const char *value);
