/* The subcommands. Each returns its exit status, or sets the error. */
#pragma once

#include "commands/scenario_input_and_result_output.h"

ExitStatus command_run(const Options *options, GError **error);
ExitStatus command_plan(const Options *options, GError **error);
ExitStatus command_validate(const Options *options, GError **error);
ExitStatus command_sweep(const Options *options, GError **error);
ExitStatus command_advise(const Options *options, GError **error);
ExitStatus command_report(const Options *options, GError **error);
ExitStatus command_platform(const Options *options, GError **error);
ExitStatus command_calibrate(const Options *options, GError **error);
ExitStatus command_rates(const Options *options, GError **error);
ExitStatus command_fetch(const Options *options, GError **error);
ExitStatus command_keys(const Options *options, GError **error);
