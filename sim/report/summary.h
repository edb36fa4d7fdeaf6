/* Results in a few lines for people. */
#pragma once

#include "result/result.h"

char *summary_text(const Result *result);
/* The same without what a page shows as a table of its own. */
char *summary_text_for_page(const Result *result);
/* Whether that text is for programs, and so leaves out the warnings. */
bool summary_is_data(const Result *result);
