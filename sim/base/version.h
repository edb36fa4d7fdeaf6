#pragma once

extern const char esrsim_version[];
/* Digests of sources and libraries, so that nothing kept outlives the code that made it: of those that decide a solve's
 * steps and bits, and of all that decide a result. */
extern const char esrsim_arithmetic_digest[], esrsim_model_digest[];
/* The one that esrsim was built with, such as "3.32", or "". */
extern const char esrsim_simgrid_version[];
