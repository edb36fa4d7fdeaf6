/* The command platform: a network's size, its levels or its latencies, and what its file left open. */
#pragma once

#include "platform/platform.h"
#include "result/result.h"

/* Also fills in the figures of routes that only SimGrid knows. */
Result *analyse_platform(Platform *platform, GError **error);
