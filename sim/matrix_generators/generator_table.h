/* Matrices from a name and a size, like poisson3d:64. */
#pragma once

#include "matrix/memory_footprint.h"

/* Whether the text begins with a generator's name and a colon. */
bool generator_named(const char *text);
/* The error gives only the cause. */
Sparse *generate(const char *text, Footprint footprint, GError **error);
/* For messages. */
char *generator_list(void);
