/* The fields of a row of text. Each function gives them trimmed, in an array that owns them. */
#pragma once

#include "base/list.h"

/* With the first, a quote that its line does not close at the end of a field is plain text. */
typedef enum { QUOTES_WITHIN_LINE, QUOTES_ACROSS_LINES } Quoting;

/* Leaves *text at the next row. Commas in the brackets of a host list part nothing. NULL if a quote that may cross
 * lines is never closed. */
GPtrArray *fields_separated(const char **text, char separator, Quoting quoting);
/* The characters at which a line's words begin. The caller frees the list. */
Indices fields_word_starts(const char *line);
/* Cuts a line before each of these characters but the first. NULL if that would cut a word. */
GPtrArray *fields_at_columns(const char *line, Indices starts);
