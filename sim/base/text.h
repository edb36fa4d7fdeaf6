/* Text as people save and type it. */
#pragma once

#include "base/error.h"
#include "base/printable_text.h"

/* "UTF-16LE" or "UTF-16BE" if the bytes begin like that, with or without a byte-order mark; otherwise NULL. */
const char *text_utf16_kind(const char *bytes, size_t size);
/* UTF-8 with plain line feeds, without a byte-order mark. Bytes that are not UTF-8 are read as Windows-1252. */
char *text_decode(const char *name, const char *bytes, size_t size, GError **error);
char *text_read(const char *path, GError **error);

/* Splits at a separator and trims the parts. */
GStrv text_split(const char *text, const char *separator);
/* All groups of the first match, with "" for those that took no part. NULL if there is no match. */
GStrv text_match(const GRegex *regex, const char *text);
/* A table of counts by text. The second function adds to one, and returns it. */
GHashTable *text_tally_new(void);
int text_tally(GHashTable *counts, const char *text, int more);
/* Accepts only the whole text. */
bool text_to_integer(const char *text, int64_t *value);
/* "7" or "7-9". */
bool text_to_range(const char *text, int64_t *first, int64_t *last);
/* "3,64-66" from ascending numbers. */
char *text_from_ranges(const int32_t *numbers, size_t count);
/* The shortest text that reads back as the same double. */
char *text_from_real(double value);
/* The candidate that a mistyped word is closest to, or NULL if none is close. */
const char *text_nearest(const char *word, const GPtrArray *candidates);
/* Appends a CSV field that stays text in a spreadsheet. */
void text_append_csv(GString *out, const char *field);
