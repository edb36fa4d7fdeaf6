#pragma once

extern const char esrsim_version[];
/* A digest of the sources, so that nothing cached outlives the code that made it. */
extern const char esrsim_source_digest[];
