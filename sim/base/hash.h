/* Hashes of 64 bits, which are taken to be equal only for equal things. */
#pragma once

#include <stdint.h>

/* The mixer is SplitMix64's. */
static inline uint64_t hash_absorb(uint64_t hash, uint64_t word)
{
  hash = (hash ^ word) + 0x9e3779b97f4a7c15U;
  hash = (hash ^ hash >> 30) * 0xbf58476d1ce4e5b9U;
  hash = (hash ^ hash >> 27) * 0x94d049bb133111ebU;
  return hash ^ hash >> 31;
}
