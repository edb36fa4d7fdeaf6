/* What a user should know of a result that is given all the same. docs/results.md lists the codes. */
#pragma once

#include "base/list.h"

typedef struct {
  char *code, *message;
} Warning;

typedef LIST(Warning) Warnings;

/* `warnings` may be NULL. */
void warnings_add(Warnings *warnings, const char *code, const char *format, ...) G_GNUC_PRINTF(3, 4);
void warnings_append(Warnings *warnings, Warnings more);
void warnings_clear(Warnings *warnings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Warnings, warnings_clear)

/* For the cache. */
GBytes *warnings_serialize(Warnings warnings);
Warnings warnings_deserialize(GBytes *bytes);
