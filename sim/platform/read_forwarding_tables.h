/* Forwarding tables as ibroute(8), dump_fts(8) and OpenSM print them. */
#pragma once

#include "platform/platform.h"

/* `path` is a file, or a folder of them. The platform must have its ports, and gets any warnings. */
ForwardingTables *ibroute_read(Platform *platform, const char *path, GError **error);
