/* Fetching memory into the caches before it is used. */
#pragma once

/* GCC takes a function that only prefetches to have no effect, and drops its calls. The empty statement is an effect.
 * The address may be any. */
static inline void prefetch_line(const void *address)
{
  __builtin_prefetch(address);
  __asm__ volatile("");
}
