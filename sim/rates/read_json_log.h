/* A log as a JSON list of objects, or as lines of JSON objects. Its columns may be dotted paths. */
#pragma once

#include "rates/parsed_log_rows.h"

/* Fills the rows of a table that has its columns. */
bool json_log_read(LogTable *table, const char *text, GError **error);
