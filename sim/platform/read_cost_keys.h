/* The keys for a platform's nodes and messages. */
#pragma once

#include "platform/platform.h"

/* Once it has its network. */
bool cost_keys_read(Platform *platform, const Config *config, GError **error);
