/* What users call the parts of a platform. */
#pragma once

#include "platform/platform.h"

/* "node:5", "leaf:3", "spine:0" or "2:7". */
char *names_of_vertex(const Platform *platform, int32_t vertex);
/* "leaf:3-spine:1", as the key `link` takes it. */
char *names_of_link(const Platform *platform, int32_t cable);
