/* METIS, made repeatable: it draws from the C library's rand(), which any other thread may use too. */
#pragma once

#include "base/error.h"
#include "partition/row_ordering.h"

/* Gives each vertex its part. */
bool metis_partition(const Adjacency *graph, int32_t *weights, int32_t parts, int32_t *part, GError **error);
/* Adds the file of the library that this process has loaded, since another build may cut otherwise. */
void metis_digest(GChecksum *checksum);
