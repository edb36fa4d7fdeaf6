/* Slurm's host lists, like "node[001-064,070],gpu[1-2]-ib". */
#pragma once

#include "base/error.h"

/* Splits at the commas and spaces outside brackets, and drops what is empty. */
GStrv hostlist_split(const char *text);
/* Appends the names, which the array is to own, in the list's order. The error gives only the cause. */
bool hostlist_expand(const char *text, GPtrArray *names, GError **error);
/* A short list that expands to these names in this order. */
char *hostlist_compress(const GPtrArray *names);
