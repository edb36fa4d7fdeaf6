/* Byte strings on disk, by key. The cache is only ever a shortcut: what is damaged or cannot be written is a miss. */
#pragma once

#include "base/error.h"

/* NULL on a miss. */
GBytes *cache_load(const char *key);
/* Then removes the entries used longest ago, down to `limit` bytes in all. */
void cache_store(const char *key, GBytes *bytes, double limit);
/* Waits while another process computes this entry. Close the result, unless it is negative. */
int cache_lock(const char *key);
