/* The commands plan and validate. A process can do only one of them, once. */
#pragma once

#include "result/result.h"
#include "scenario/scenario.h"

Result *analyse_plan(const Scenario *scenario, GError **error);
Result *analyse_validation(const Scenario *scenario, GError **error);
