#include "run/node_memory.h"

#include "precond/precond.h"

#include <math.h>

/* Each rank counts with its own peak, on the node where it ended. */
PeakMemory run_fullest_node(const Solves *solves)
{
  const Solution *solution = solves->solution;
  const Cluster *cluster = solves->actual->injector->cluster;
  const Scenario *scenario = cluster->scenario;
  const RankEnd *ends = g_bytes_get_data(solution->ranks, NULL);
  g_autofree PeakMemory *nodes = g_new0(PeakMemory, (size_t)scenario->platform->nodes);
  PeakMemory fullest = {0};
  for (int32_t rank = 0; rank < scenario->ranks; rank++) {
    PeakMemory *node = &nodes[cluster->host[rank]];
    node->bytes += ends[rank].memory.bytes;
    node->protection_bytes += ends[rank].memory.protection_bytes;
    if (node->bytes > fullest.bytes)
      fullest = *node;
  }
  return fullest;
}

static bool factorises_to_recover(const Solves *solves)
{
  const EsrSettings *settings = &solves->settings;
  return solves->actual->injector->recoveries->len > 0 && settings_use_inner_solves(settings) &&
         !settings->inner_incomplete && settings->preconditioner->holds != HOLDS_EXACT_FACTOR;
}

void run_count_memory(const Solves *solves, Result *result)
{
  const Injector *injector = solves->actual->injector;
  const PeakMemory fullest = run_fullest_node(solves);
  const double most = 9e18; /* that a result can hold */
  const double room = setting_real(injector->scenario->config, "platform", "memory");
  result->run.memory =
      (NodeMemory){true, (int64_t)fmin(fullest.bytes, most), (int64_t)fmin(fullest.protection_bytes, most)};
  const double state = setting_real(injector->scenario->config, "application", "state");
  if (room > 0 && fullest.bytes <= room && fullest.bytes + state > room)
    warnings_add(&result->warnings, "memory-exceeded",
                 "the fullest node needs %s with the application's state, but [platform] memory is %s",
                 units_show(fullest.bytes + state, UNIT_BYTES).text, units_show(room, UNIT_BYTES).text);
  if (room > 0 && fullest.bytes > room)
    warnings_add(&result->warnings, "memory-exceeded",
                 "the fullest node needs %s, of which %s are for protection, but [platform] memory is %s%s",
                 units_show(fullest.bytes, UNIT_BYTES).text, units_show(fullest.protection_bytes, UNIT_BYTES).text,
                 units_show(room, UNIT_BYTES).text,
                 factorises_to_recover(solves) ? "; a recovery needs less with inner-solver = incomplete" : "");
}
