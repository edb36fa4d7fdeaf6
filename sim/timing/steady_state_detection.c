#include "timing/steady_state_detection.h"

#include <math.h>

/* Two situations are the same if no entry differs by more than this share of the time since the one before, or by more
 * than SimGrid's own precision allows. */
static const double relative_tolerance = 1e-5, absolute_tolerance = 4e-12;
/* The way from some other rank may take longer than any from the last one has. */
static const double horizon_factor = 2;
/* A new situation is compared with this many earlier ones. Timing with a longer cycle is simulated throughout. */
enum { REMEMBERED = 48 };
/* Until so many have been simulated, no engine takes a liberty. */
enum { CHEAP_ENTRIES = 4000 };

typedef struct {
  const Step *step;
  CycleNode *next;
  GArray *timings; /* by sample */
} CycleEdge;

struct CycleNode {
  GArray *edges;
  uint64_t trail;
  bool blocking;
  double seen; /* the simulated time at which it first was */
  float *lead; /* how long before the last rank each one entered; NULL once forgotten */
};

struct Cycles {
  int ranks;
  double tolerance;
  bool noisy;
  double simulated; /* the time that was not skipped */
  double longest;   /* that a blocking reduction has taken from its last entry on, or 0 */
  GPtrArray *nodes;
  CycleNode *situations[REMEMBERED];
  int situation_count;
  CycleNode *at;   /* NULL before the first situation */
  CycleNode *from; /* the node before it */
  const Step *step;
  int32_t sample;
  double origin; /* the time of the last situation */
};

static void node_free(gpointer node)
{
  g_array_unref(((CycleNode *)node)->edges);
  g_free(((CycleNode *)node)->lead);
  g_free(node);
}

static void edge_clear(gpointer edge)
{
  g_array_unref(((CycleEdge *)edge)->timings);
}

static CycleNode *add_node(Cycles *cycles)
{
  CycleNode *node = g_new0(CycleNode, 1);
  node->edges = g_array_new(FALSE, FALSE, sizeof(CycleEdge));
  g_array_set_clear_func(node->edges, edge_clear);
  g_ptr_array_add(cycles->nodes, node);
  return node;
}

Cycles *cycles_create(int ranks, double tolerance, bool noisy)
{
  Cycles *cycles = g_new(Cycles, 1);
  *cycles = (Cycles){
      .ranks = ranks, .tolerance = tolerance, .noisy = noisy, .nodes = g_ptr_array_new_with_free_func(node_free)};
  return cycles;
}

void cycles_free(Cycles *cycles)
{
  g_ptr_array_unref(cycles->nodes);
  g_free(cycles);
}

void cycles_clear(Cycles *cycles)
{
  g_ptr_array_set_size(cycles->nodes, 0);
  *cycles =
      (Cycles){.ranks = cycles->ranks, .tolerance = cycles->tolerance, .noisy = cycles->noisy, .nodes = cycles->nodes};
}

static CycleEdge *find_edge(const CycleNode *node, const Step *step)
{
  for (guint k = 0; k < node->edges->len; k++)
    if (g_array_index(node->edges, CycleEdge, k).step == step)
      return &g_array_index(node->edges, CycleEdge, k);
  return NULL;
}

static CycleTiming *timing_of(const CycleEdge *edge, int32_t sample)
{
  if ((guint)sample >= edge->timings->len)
    g_array_set_size(edge->timings, (guint)sample + 1);
  return &g_array_index(edge->timings, CycleTiming, sample);
}

const CycleTiming *cycles_follow(const CycleNode *node, const Step *step, int32_t sample)
{
  const CycleEdge *edge = sample < 0 ? NULL : find_edge(node, step);
  return edge && timing_of(edge, sample)->next ? timing_of(edge, sample) : NULL;
}

void cycles_note_step(Cycles *cycles, const Step *step, int32_t sample, double first_entry)
{
  cycles->step = step;
  cycles->sample = sample;
  cycles->from = cycles->at;
  if (!cycles->at)
    return;
  if (!find_edge(cycles->at, step))
    g_array_append_val(cycles->at->edges,
                       ((CycleEdge){step, add_node(cycles), g_array_new(FALSE, TRUE, sizeof(CycleTiming))}));
  const CycleEdge *edge = find_edge(cycles->at, step);
  if (sample >= 0 && !timing_of(edge, sample)->next)
    *timing_of(edge, sample) = (CycleTiming){first_entry - cycles->origin, 0, edge->next};
  cycles->at = edge->next;
}

static bool matches(const Cycles *cycles, const CycleNode *known, const CycleNode *present, double tolerance)
{
  if (!known)
    return false;
  if (cycles->noisy)
    return known->trail == present->trail;
  double horizon = INFINITY;
  if (cycles->tolerance > 0 && (int64_t)cycles->situation_count * cycles->ranks >= CHEAP_ENTRIES) {
    tolerance = fmax(tolerance, cycles->tolerance * (cycles->simulated - known->seen));
    horizon = known->blocking && present->blocking && cycles->longest > 0 ? horizon_factor * cycles->longest : INFINITY;
  }
  if (horizon <= tolerance)
    return true;
  if (known->trail != present->trail)
    return false;
  for (int rank = 0; rank < cycles->ranks; rank++)
    if (fabs(MIN(known->lead[rank], horizon) - MIN(present->lead[rank], horizon)) > tolerance)
      return false;
  return true;
}

const CycleNode *cycles_note_situation(Cycles *cycles, uint64_t trail, bool blocking, const double *entries,
                                       double *last_entry)
{
  g_autofree float *lead = g_new0(float, (size_t)cycles->ranks);
  *last_entry = -INFINITY;
  for (int rank = 0; rank < cycles->ranks; rank++)
    *last_entry = fmax(*last_entry, entries[rank]);
  for (int rank = 0; rank < cycles->ranks; rank++)
    lead[rank] = isnan(entries[rank]) ? 0 : (float)(*last_entry - entries[rank]);
  const double elapsed = cycles->from ? *last_entry - cycles->origin : 0;
  cycles->simulated += elapsed;

  CycleNode *situation = NULL;
  for (int k = 0; k < REMEMBERED && !situation; k++)
    if (matches(cycles, cycles->situations[k], &(CycleNode){.trail = trail, .blocking = blocking, .lead = lead},
                absolute_tolerance + relative_tolerance * elapsed))
      situation = cycles->situations[k];
  if (!situation) {
    CycleNode **slot = &cycles->situations[cycles->situation_count++ % REMEMBERED];
    if (*slot)
      g_clear_pointer(&(*slot)->lead, g_free);
    situation = *slot = add_node(cycles);
    situation->trail = trail;
    situation->blocking = blocking;
    situation->seen = cycles->simulated;
    situation->lead = g_steal_pointer(&lead);
  }
  if (cycles->from) {
    CycleEdge *edge = find_edge(cycles->from, cycles->step);
    edge->next = situation;
    if (cycles->sample >= 0) {
      timing_of(edge, cycles->sample)->elapsed = elapsed;
      timing_of(edge, cycles->sample)->next = situation;
    }
  }
  cycles->origin = *last_entry;
  return cycles->at = situation;
}

void cycles_note_exit(Cycles *cycles, double time)
{
  if (cycles->at)
    cycles->longest = MAX(cycles->longest, time - cycles->origin);
}

void cycles_shift(Cycles *cycles, double duration)
{
  cycles->origin += duration;
}
