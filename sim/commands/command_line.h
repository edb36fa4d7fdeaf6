/* A program of subcommands: its usage, their options, and its exit status. */
#pragma once

#include "commands/scenario_input_and_result_output.h"

typedef struct {
  const char *name, *operand, *help;
  const char *options; /* the long names that it takes */
  ExitStatus (*run)(const Options *options, GError **error);
} Command;

typedef struct {
  const char *name, *help;
  const Command *commands;
  size_t count;
} Program;

/* Returns the exit status, and leaves an error to the caller. */
ExitStatus command_line_run(const Program *program, int count, char **arguments, GError **error);
