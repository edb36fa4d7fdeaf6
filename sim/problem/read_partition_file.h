/* A partition as gpmetis writes it: for each row, a line with its rank. */
#pragma once

#include "base/warnings.h"
#include "config/ini_file.h"

/* Returns the rank of each row. */
int32_t *partition_file_read(const Entry *entry, int32_t rows, int32_t ranks, Warnings *warnings, GError **error);
