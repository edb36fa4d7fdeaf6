/* A log as lines of text under a header: with separators between the fields, or in fixed columns. */
#pragma once

#include "rates/parsed_log_rows.h"

/* A title or comments may stand above the header. */
enum { HEADER_WITHIN_LINES = 50 };

/* Fills the rows of a table that has its columns. `missing_header` is NULL, or has the lines that the text lacks. */
bool text_log_read(LogTable *table, const char *text, const char *missing_header, GError **error);
