/* The subcommands. Each returns its exit status, or sets the error. */
#pragma once

#include "config/config.h"
#include "result/result.h"

typedef struct {
  const char *operand;
  GStrv overrides;
  gboolean json;
  char *out, *solution, *trace, *replay, *shard, *xml;
  int jobs;
} Options;

ExitStatus command_run(const Options *options, GError **error);
ExitStatus command_plan(const Options *options, GError **error);
ExitStatus command_validate(const Options *options, GError **error);
ExitStatus command_sweep(const Options *options, GError **error);
ExitStatus command_report(const Options *options, GError **error);
ExitStatus command_platform(const Options *options, GError **error);
ExitStatus command_fetch(const Options *options, GError **error);
ExitStatus command_keys(const Options *options, GError **error);

bool apply_overrides(Config *config, const Options *options, GError **error);
/* Prints the result with --json, and otherwise its summary. */
void print_result(const Options *options, Result *result);
