/* Each rank is an MPI process of SimGrid's SMPI. A process can start this engine only once. */
#pragma once

#include "engine/engine_interface.h"

extern const Engine engine_smpi;
