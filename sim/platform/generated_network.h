/* From the keys of [platform] to a generated network. */
#pragma once

#include "config/parse_key_values.h"
#include "topology/graph.h"

Graph *generated_network(const Config *config, GError **error);
