/* From a scenario's lists of nodes, switches and links to the platform's numbers. A name from the platform's file goes
 * before a number or position that is spelt the same. Each function appends to `into`, and its error gives only the
 * cause. */
#pragma once

#include "platform/platform.h"

/* "3,64-66", of which each must lie below `count`. `what` begins a sentence like "this job has ranks 0-7". */
bool select_numbers(const char *text, const char *what, int32_t count, GArray *into, GError **error);
/* The same, or "node[001-064,070]". */
bool select_nodes(const Platform *platform, const char *text, GArray *into, GError **error);
/* "leaf:8-9,12", "spine:0", "2:7", a dragonfly's "group:1", or "ibsw[1-4]". */
bool select_switches(const Platform *platform, const char *text, GArray *into, GError **error);
/* "leaf:3-spine:1", "ibsw1-core", or one node for its own link. `cables` says which of each link's cables. */
bool select_cables(const Platform *platform, const char *text, const char *cables, GArray *into, GError **error);
