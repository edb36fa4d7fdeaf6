/* The subcommands of esrsim-mpi. All processes call them, and only the first one's status and error count. */
#pragma once

#include "commands/scenario_input_and_result_output.h"

ExitStatus real_run(const Options *options, GError **error);
ExitStatus real_calibrate(const Options *options, GError **error);
