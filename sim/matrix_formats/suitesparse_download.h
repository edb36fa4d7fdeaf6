/* The SuiteSparse Matrix Collection, through the cache. */
#pragma once

#include "base/error.h"

#define COLLECTION_PREFIX "suitesparse:"

/* The path of GROUP/NAME's archive, which is downloaded unless the cache has it. $ESRSIM_SUITESPARSE_URL replaces the
 * collection's address. With `verify`, a cached file that is no whole archive is downloaded again. */
char *fetch_matrix(const char *name, bool verify, GError **error);
