/* What a platform's routing does: to one pair of nodes, and to all. */
#pragma once

#include "platform/platform.h"
#include "result/platform_fields.h"

/* `pair` names two nodes, like "cn01,cn40". The error gives only the cause. */
bool route_trace(const Platform *platform, const char *pair, RouteResult *route, GError **error);
/* Stays empty for a platform so large that this would take long, and for one without cables between switches. */
RouteLoad route_load(const Platform *platform);
