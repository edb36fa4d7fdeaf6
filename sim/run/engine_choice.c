#include "run/engine_choice.h"

#include "base/progress_bar.h"
#include "direct/engine.h"
#include "methods/method_common.h"
#include "platform/link_numbering.h"
#include "smpi/engine.h"
#include "timing/modes.h"

#include <math.h>

/* SimGrid's seconds for a message, for a flow in a sharing, and for building a link, as measured once. They are
 * constants, so that the choice is the same on every machine. */
static const double message_seconds = 15e-6, share_seconds = 2e-7, link_seconds = 4e-6, few_seconds = 4;

/* MPI counts a message's bytes in an int. The longest brings a replacement its rows of a whole state. */
static double most_rows_in_simgrid(const Scenario *scenario)
{
  return floor((double)INT_MAX / sizeof(double) / scenario->settings.method->essential);
}

static bool is_beyond_simgrid(const Problem *problem)
{
  bool beyond = false;
  for (int32_t rank = 0; problem->skeleton && rank < problem->scenario->ranks; rank++)
    beyond |= problem->skeleton->shapes[rank].cost.counts.rows > most_rows_in_simgrid(problem->scenario);
  return beyond;
}

Network *network_for(Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  const bool needs_simgrid = scenario->full || scenario->platform->xml || scenario->engine == ENGINE_SMPI;
  if (scenario->skeleton && !problem_load_pattern(problem, error))
    return NULL;
  if (needs_simgrid && is_beyond_simgrid(problem)) {
    setting_error(scenario->config, "problem", "matrix", error,
                  "SimGrid cannot send the messages of a rank with over %.0f rows; give a node more ranks, or take "
                  "engine = direct and a network that esrsim routes",
                  most_rows_in_simgrid(scenario));
    return NULL;
  }
  Network *network = network_create(scenario, needs_simgrid ? &engine_smpi : &engine_direct, error);
  if (network)
    network->counts_effort = !needs_simgrid && scenario->engine == ENGINE_AUTO && !is_beyond_simgrid(problem);
  return network;
}

/* Whether SimGrid would be done in a few seconds with so many times the network's effort so far. */
static bool effort_is_small(const Network *network, double repeats)
{
  const Effort effort = network->effort;
  return repeats * (effort.messages * message_seconds + effort.shares * share_seconds) +
             links_count(network->scenario->platform) * link_seconds <=
         few_seconds;
}

void engine_settle(Network *network, double repeats)
{
  network->counts_effort = false;
  if (effort_is_small(network, repeats))
    network_start(network, &engine_smpi, NULL);
}

double engine_expected_seconds(const Scenario *scenario)
{
  const double steps = 8, direct_message_seconds = 1.5e-6;
  return steps * scenario->ranks * log2(scenario->ranks) *
         (scenario->engine == ENGINE_SMPI ? message_seconds : direct_message_seconds);
}

double engine_expected_repeats(const Scenario *scenario)
{
  const bool random = scenario_fails_at_random(scenario);
  return 2 + scenario_is_disturbed(scenario) + 1.5 * (scenario->events->len + random);
}

static bool stays_small(const Network *network)
{
  return effort_is_small(network, engine_expected_repeats(network->scenario));
}

void engine_choose_for_solves(Network *network, Recording *recording)
{
  const double ranks = network->scenario->ranks;
  network->effort.messages += ranks * log2(ranks); /* the last reduction alone can settle it */
  progress_begin("choosing the engine");
  if (stays_small(network))
    simulate_for_effort(network, recording, stays_small);
  progress_end();
  engine_settle(network, engine_expected_repeats(network->scenario));
}
