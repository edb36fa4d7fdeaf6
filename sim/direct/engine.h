/* SimGrid's model without SimGrid: ranks are fibers, and messages are flows on flat arrays. It moves no data, and
 * needs the platform's graph. */
#pragma once

#include "engine/engine_interface.h"

/* A job with more ranks is timed on several cores, and with the shortcuts that docs/model.md describes. */
enum { FEW_RANKS = 256 };

extern const Engine engine_direct;
