/* From a site's failure log to the keys of [random]. */
#pragma once

#include "rates/log_rows_to_failures.h"
#include "result/result.h"

/* `nodes` is 0 to count those in the log. Failures within `window` of a burst's first belong to it. */
Result *rates_fit(const char *path, const LogLayout *layout, int32_t nodes, double window, GError **error);
