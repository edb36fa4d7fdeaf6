#include "timing/cycles.h"

#include <math.h>

/* Two situations are the same if no entry differs by more than this share of the time since the one before, or by more
 * than SimGrid's own precision allows. */
static const double relative_tolerance = 1e-5, absolute_tolerance = 4e-12;
/* A new situation is compared with this many earlier ones. Timing with a longer cycle is simulated throughout. */
enum { REMEMBERED = 48 };

struct Node {
  GArray *edges;
  const Step *reduction; /* NULL between situations */
  float *lead;           /* how long before the last rank each one entered; NULL once forgotten */
};

struct Memo {
  int ranks;
  GPtrArray *nodes;
  Node *situations[REMEMBERED];
  int situation_count;
  Node *at;   /* NULL before the first situation */
  Node *from; /* the node before it */
  const Step *step;
  double origin; /* the time of the last situation */
};

static void node_free(gpointer node)
{
  g_array_unref(((Node *)node)->edges);
  g_free(((Node *)node)->lead);
  g_free(node);
}

static Node *add_node(Memo *memo)
{
  Node *node = g_new0(Node, 1);
  node->edges = g_array_new(FALSE, FALSE, sizeof(Edge));
  g_ptr_array_add(memo->nodes, node);
  return node;
}

Memo *memo_create(int ranks)
{
  Memo *memo = g_new(Memo, 1);
  *memo = (Memo){.ranks = ranks, .nodes = g_ptr_array_new_with_free_func(node_free)};
  return memo;
}

void memo_free(Memo *memo)
{
  g_ptr_array_unref(memo->nodes);
  g_free(memo);
}

void memo_clear(Memo *memo)
{
  g_ptr_array_set_size(memo->nodes, 0);
  *memo = (Memo){.ranks = memo->ranks, .nodes = memo->nodes};
}

static Edge *find_edge(const Node *node, const Step *step)
{
  for (guint k = 0; k < node->edges->len; k++)
    if (g_array_index(node->edges, Edge, k).step == step)
      return &g_array_index(node->edges, Edge, k);
  return NULL;
}

const Edge *memo_follow(const Node *node, const Step *step)
{
  return find_edge(node, step);
}

void memo_note_step(Memo *memo, const Step *step, double first_entry)
{
  memo->step = step;
  memo->from = memo->at;
  if (!memo->at)
    return;
  if (!find_edge(memo->at, step))
    g_array_append_val(memo->at->edges, ((Edge){step, first_entry - memo->origin, 0, add_node(memo)}));
  memo->at = find_edge(memo->at, step)->next;
}

static bool matches(const Memo *memo, const Node *situation, const float *lead, double tolerance)
{
  if (!situation || situation->reduction != memo->step)
    return false;
  for (int rank = 0; rank < memo->ranks; rank++)
    if (fabs((double)situation->lead[rank] - lead[rank]) > tolerance)
      return false;
  return true;
}

const Node *memo_note_situation(Memo *memo, const double *entries, double *last_entry)
{
  g_autofree float *lead = g_new0(float, (size_t)memo->ranks);
  *last_entry = -INFINITY;
  for (int rank = 0; rank < memo->ranks; rank++)
    *last_entry = fmax(*last_entry, entries[rank]);
  for (int rank = 0; rank < memo->ranks; rank++)
    lead[rank] = isnan(entries[rank]) ? 0 : (float)(*last_entry - entries[rank]);
  const double elapsed = memo->from ? *last_entry - memo->origin : 0;

  Node *situation = NULL;
  for (int k = 0; k < REMEMBERED && !situation; k++)
    if (matches(memo, memo->situations[k], lead, absolute_tolerance + relative_tolerance * elapsed))
      situation = memo->situations[k];
  if (!situation) {
    Node **slot = &memo->situations[memo->situation_count++ % REMEMBERED];
    if (*slot)
      g_clear_pointer(&(*slot)->lead, g_free);
    situation = *slot = add_node(memo);
    situation->reduction = memo->step;
    situation->lead = g_steal_pointer(&lead);
  }
  if (memo->from) {
    Edge *edge = find_edge(memo->from, memo->step);
    edge->elapsed = elapsed;
    edge->next = situation;
  }
  memo->origin = *last_entry;
  return memo->at = situation;
}

void memo_shift(Memo *memo, double duration)
{
  memo->origin += duration;
}
