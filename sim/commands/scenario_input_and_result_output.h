/* What a command was given, and how it reads its scenario and prints its result. */
#pragma once

#include "rates/log_rows_to_failures.h"
#include "report/html_page_builder.h"
#include "scenario/scenario.h"

typedef struct {
  const char *operand;
  GStrv overrides, between, within, stream, solves, allreduce;
  gboolean json, kill;
  char *out, *solution, *trace, *replay, *winner, *shard, *xml, *platform, *window, *routes, *pair, *scenario;
  int jobs, ranks_per_node, nodes;
  LogLayout log;
  FigureChoice figures;
} Options;

bool apply_overrides(Config *config, const Options *options, GError **error);
Config *read_scenario_config(const Options *options, GError **error);
/* Also makes the folder for its results. */
Scenario *read_scenario(const Options *options, GError **error);
/* --jobs, or one for each core. 0 after an error. */
int read_jobs(const Options *options, GError **error);
bool check_platform_option(const Options *options, GError **error);

/* Prints the result with --json, and otherwise its summary. */
void print_result(const Options *options, Result *result);
/* Also stores it, and gives the exit status. The result may be NULL after an error. */
ExitStatus deliver(const Options *options, Result *result, GError **error);
