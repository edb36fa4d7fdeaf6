/* From the keys of [platform] to a generated network. */
#pragma once

#include "config/keys.h"
#include "topology/graph.h"

Graph *generated_network(const Config *config, GError **error);
