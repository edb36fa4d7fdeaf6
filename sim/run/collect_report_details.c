#include "run/collect_report_details.h"

#include "platform/node_and_switch_names.h"

/* More samples than these would not show in a figure. */
enum { MOST_SAMPLES = 2000 };

static History history_of(const Timeline *timeline, const EsrResult *end)
{
  History history = {0};
  const GArray *samples = timeline->injector->samples, *recoveries = timeline->injector->recoveries;
  const guint stride = samples->len / MOST_SAMPLES + 1;
  for (guint k = 0, passed = 0; k < samples->len; k++) {
    const Sample sample = g_array_index(samples, Sample, k);
    const guint before = passed;
    while (passed < recoveries->len && g_array_index(recoveries, RecoveryLog, passed).began < sample.time)
      passed++;
    if (k % stride == 0 || passed > before)
      *LIST_ADD(history) =
          (HistoryPoint){sample.iteration, sample.time, timeline->injector->scenario->skeleton ? NAN : sample.residual,
                         passed > before};
  }
  if (end->outcome == OUTCOME_CONVERGED || end->outcome == OUTCOME_INACCURATE || end->outcome == OUTCOME_COMPLETED)
    *LIST_ADD(history) = (HistoryPoint){end->iterations, timeline->time, end->residual, 0};
  return history;
}

static void list_traffic(RunDetails *details, const Timeline *timeline)
{
  details->traffic.bin = timeline->traffic_bin;
  for (const Flow *cell = timeline->traffic; cell < timeline->traffic + (ptrdiff_t)TRAFFIC_BINS * TRAFFIC_BINS; cell++)
    if (cell->bytes > 0)
      *LIST_ADD(details->traffic.cells) =
          (TrafficCell){cell->from, cell->to, (double)cell->bytes, (double)cell->redundant_bytes};
}

static void describe_network(MachineDetails *machine, const Platform *platform)
{
  const Graph *graph = platform->graph;
  const Shape *shape = &graph->shape;
  const bool tree = graph->topology->is_tree;
  /* Format 1 has no name for the default. */
  machine->topology = graph->topology == &topology_fat_tree ? NULL : g_strdup(graph->topology->name);
  for (int k = 0; k < shape->count; k++) {
    if (tree)
      *LIST_ADD(machine->levels) = (LevelShape){shape->size[k], shape->up[k], shape->cables[k]};
    else
      *LIST_ADD(machine->sizes) = shape->size[k];
  }
  if (!names_are_given(platform))
    return;
  for (int32_t hop = 0; hop < 2 * graph_cable_count(graph); hop++)
    *LIST_ADD(machine->ends) = hop_tail(graph, hop);
  for (int32_t vertex = graph->nodes; vertex < graph->vertices; vertex++)
    *LIST_ADD(machine->switches) = names_of_vertex(platform, vertex);
}

static void describe_machine(RunDetails *details, const Injector *injector)
{
  const Cluster *cluster = injector->cluster;
  const Platform *platform = injector->scenario->platform;
  char *vertices = details->machine.vertices = g_strnfill((size_t)platform->graph->vertices, VERTEX_WORKING);
  char *cables = details->machine.cables = g_strnfill((size_t)graph_cable_count(platform->graph), CABLE_UP);
  for (int32_t node = 0; node < platform->nodes; node++)
    if (cluster->load[node] == 0)
      vertices[node] = injector->scenario->usable[node] ? VERTEX_SPARE : VERTEX_UNUSED;
    else if (cluster->node_factor[node] > 1)
      vertices[node] = VERTEX_SLOW;
  for (guint k = 0; k < injector->recoveries->len; k++) {
    const GArray *replacements = g_array_index(injector->recoveries, RecoveryLog, k).replacements;
    for (guint r = 0; r < replacements->len; r++)
      vertices[g_array_index(replacements, int32_t, r)] = VERTEX_REPLACEMENT;
  }
  for (int32_t vertex = 0; vertex < platform->graph->vertices; vertex++)
    if (cluster->damage.vertex_down[vertex] || (vertex < platform->nodes && !cluster->reachable[vertex]))
      vertices[vertex] = cluster->damage.vertex_down[vertex] ? VERTEX_DEAD : VERTEX_CUT_OFF;
  for (int32_t cable = 0; cable < graph_cable_count(platform->graph); cable++)
    if (cluster->damage.cable_down[cable] || cluster->damage.cable_factor[cable] > 1)
      cables[cable] = cluster->damage.cable_down[cable] ? CABLE_DEAD : CABLE_SLOW;
  describe_network(&details->machine, platform);
}

Result *run_details(const Solves *solves)
{
  const Injector *injector = solves->actual->injector;
  Result *result = result_new(RESULT_DETAILS, injector->scenario->name);
  RunDetails *details = &result->details;
  details->history.reference = history_of(solves->reference, &solves->reference_solution.facts.result);
  details->history.run = history_of(solves->actual, &solves->solution->facts.result);
  list_traffic(details, solves->undisturbed);
  describe_machine(details, injector);
  return result;
}
