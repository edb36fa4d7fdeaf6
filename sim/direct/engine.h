/* SimGrid's model without SimGrid: ranks are coroutines, and messages are flows on flat arrays. It moves no data, and
 * needs the platform's graph. */
#pragma once

#include "engine/engine_interface.h"

extern const Engine engine_direct;
