/* A platform that SimGrid reads and routes itself. */
#pragma once

#include "scenario/scenario.h"

/* Adds the sg_host_t of each node to `hosts`. */
bool xml_platform_load(const Scenario *scenario, GPtrArray *hosts, GError **error);
