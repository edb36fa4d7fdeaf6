/* The solver's settings, by the rows of the table of keys that name one. */
#pragma once

#include "config/parse_key_values.h"

/* From a checked configuration. A key of free text is left to the caller. */
EsrSettings solver_settings_read(const Config *config);
/* Adds the settings that have an effect. */
void solver_settings_digest(const EsrSettings *settings, GChecksum *checksum);
