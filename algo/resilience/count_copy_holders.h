/* Who holds the elements that a rank sends. */
#pragma once

#include "linalg/halo_exchange.h"

/* A group is what fails as one, such as a node or a leaf. Peers of NO_GROUP do not count. */
#define NO_GROUP INT64_MIN
typedef int64_t (*GroupOf)(const void *context, int peer);

/* For each of a rank's `rows` elements, the number of different groups that get it on either list of channels. */
int32_t *holders_count(Pool *pool, int32_t rows, Channels sends, Channels extra, GroupOf group_of, const void *context);
