/* What every result says of its scenario. */
#pragma once

#include "result/result.h"
#include "scenario/scenario.h"

Result *result_for(ResultKind kind, const Scenario *scenario, int64_t rows, int64_t nonzeros);
