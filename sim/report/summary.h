/* Results in a few lines for people. */
#pragma once

#include "result/json.h"

/* Takes the result of run, plan, validate or sweep. */
char *summary_text(JsonObject *result);
