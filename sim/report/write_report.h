/* The command report: one HTML page with its figures inline, from the results in a folder. */
#pragma once

#include "report/html_page_builder.h"

/* Writes DIRECTORY/report.html from the results there. */
bool report_write(const char *directory, const FigureChoice *choice, GError **error);
