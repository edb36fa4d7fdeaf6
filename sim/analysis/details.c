/* What a run keeps for its report. */
#include "analysis/analysis.h"

/* More samples or traffic cells than these would not show in a figure. */
enum { MOST_SAMPLES = 2000, MOST_BINS = 128 };

static void add_row(JsonArray *table, double a, double b, double c, double d)
{
  JsonArray *row = json_array_new();
  const double values[] = {a, b, c, d};
  for (size_t k = 0; k < G_N_ELEMENTS(values); k++)
    json_array_add_double_element(row, values[k]);
  json_array_add_array_element(table, row);
}

/* Rows of iteration, time, residual, and whether a recovery lies just before. */
static void put_history(JsonArray *table, const Timeline *timeline, const EsrResult *end)
{
  const GArray *samples = timeline->injector->samples, *recoveries = timeline->injector->recoveries;
  const guint stride = samples->len / MOST_SAMPLES + 1;
  for (guint k = 0, passed = 0; k < samples->len; k++) {
    const Sample sample = g_array_index(samples, Sample, k);
    const guint before = passed;
    while (passed < recoveries->len && g_array_index(recoveries, RecoveryLog, passed).began < sample.time)
      passed++;
    if (k % stride == 0 || passed > before)
      add_row(table, sample.iteration, sample.time, sample.residual, passed > before);
  }
  if (end->outcome == OUTCOME_CONVERGED)
    add_row(table, end->iterations, timeline->time, end->residual, 0);
}

/* Rows of first sender, first receiver, bytes and redundant bytes, for groups of `bin` ranks. */
static void put_traffic(JsonObject *details, const GArray *flows, int32_t ranks)
{
  const int32_t bin = (ranks - 1) / MOST_BINS + 1;
  g_autofree Flow *cells = g_new0(Flow, (size_t)MOST_BINS * MOST_BINS);
  for (guint k = 0; k < flows->len; k++) {
    const Flow flow = g_array_index(flows, Flow, k);
    Flow *cell = &cells[flow.from / bin * MOST_BINS + flow.to / bin];
    *cell = (Flow){flow.from / bin * bin, flow.to / bin * bin, cell->bytes + flow.bytes,
                   cell->redundant_bytes + flow.redundant_bytes};
  }
  put_integer(details, "traffic.bin", bin);
  JsonArray *table = put_list(details, "traffic.cells");
  for (int k = 0; k < MOST_BINS * MOST_BINS; k++)
    if (cells[k].bytes > 0)
      add_row(table, cells[k].from, cells[k].to, (double)cells[k].bytes, (double)cells[k].redundant_bytes);
}

/* A letter for each vertex: working, spare, replacement, cut off or dead; and for each cable: up, slow or dead. */
static void put_machine(JsonObject *details, const Injector *injector)
{
  const Cluster *cluster = injector->cluster;
  const Platform *platform = injector->scenario->platform;
  g_autofree char *vertices = g_strnfill((size_t)cluster->vertices, 'w');
  g_autofree char *cables = g_strnfill((size_t)cluster->cables, 'u');
  for (int32_t node = 0; node < platform->nodes; node++)
    if (cluster->load[node] == 0)
      vertices[node] = 's';
  for (guint k = 0; k < injector->recoveries->len; k++) {
    const GArray *replacements = g_array_index(injector->recoveries, RecoveryLog, k).replacements;
    for (guint r = 0; r < replacements->len; r++)
      vertices[g_array_index(replacements, int32_t, r)] = 'r';
  }
  for (int32_t vertex = 0; vertex < cluster->vertices; vertex++)
    if (cluster->damage.vertex_down[vertex] || (vertex < platform->nodes && !cluster->reachable[vertex]))
      vertices[vertex] = cluster->damage.vertex_down[vertex] ? 'd' : 'c';
  for (int32_t cable = 0; cable < cluster->cables; cable++)
    if (cluster->damage.cable_down[cable] || cluster->cable_factor[cable] > 1)
      cables[cable] = cluster->damage.cable_down[cable] ? 'd' : 's';
  put_text(details, "machine.vertices", vertices);
  put_text(details, "machine.cables", cables);
  JsonArray *levels = put_list(details, "machine.levels");
  for (int l = 0; l < platform->tree.levels; l++) {
    JsonObject *level = list_add_object(levels);
    put_integer(level, "down", platform->tree.down[l]);
    put_integer(level, "up", platform->tree.up[l]);
    put_integer(level, "cables", platform->tree.cables[l]);
  }
}

JsonObject *run_details(const Solves *solves)
{
  const Injector *injector = solves->actual->injector;
  JsonObject *details = result_begin(injector->scenario->name, "run");
  put_history(put_list(details, "history.reference"), solves->reference, &solves->reference_solution.facts.result);
  put_history(put_list(details, "history.run"), solves->actual, &solves->solution->facts.result);
  put_traffic(details, solves->undisturbed->traffic, injector->scenario->ranks);
  put_machine(details, injector);
  return details;
}
