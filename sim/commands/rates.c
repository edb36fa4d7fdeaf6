#include "commands/commands.h"

#include "rates/fit_failure_rates.h"

static bool read_options(const Options *options, double *window, GError **error)
{
  g_autoptr(GError) cause = NULL;
  if (options->nodes < 0)
    return BAD_INPUT(error, "--nodes %d: the machine's size must be positive", options->nodes);
  if (options->window && (!units_parse(options->window, UNIT_TIME, window, &cause) || *window < 0))
    return BAD_INPUT(error, "--window %s: %s", options->window, cause ? cause->message : "this must not be negative");
  return true;
}

ExitStatus command_rates(const Options *options, GError **error)
{
  double window = 0;
  g_autoptr(Result) result = read_options(options, &window, error)
                                 ? rates_fit(options->operand, &options->log, options->nodes, window, error)
                                 : NULL;
  return deliver(options, result, error);
}
