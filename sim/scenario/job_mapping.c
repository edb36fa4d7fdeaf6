/* The [job] section: its size, and the nodes on which it starts. */
#include "scenario/scenario.h"

#include "base/array.h"
#include "platform/node_and_switch_names.h"
#include "platform/parse_node_and_switch_lists.h"
#include "resilience/placement.h"
#include "routing/connected_components.h"
#include "runtime/sort.h"

static const char section[] = "job";

/* These follow the order of the choices in the table of keys. */
typedef enum { MAPPING_PACKED, MAPPING_SPREAD, MAPPING_RANDOM } Mapping;

int32_t scenario_home(const Scenario *scenario, int32_t rank)
{
  return scenario->homes[rank / scenario->ranks_per_node];
}

static int32_t count_groups(const Scenario *scenario, bool leaves)
{
  g_autofree int32_t *groups = g_new0(int32_t, (size_t)scenario->nodes);
  for (int32_t k = 0; k < scenario->nodes; k++) {
    const int32_t node = scenario->homes[k];
    groups[k] = leaves ? graph_leaf_of(scenario->platform->graph, node) : scenario->domains.of_node[node];
  }
  return (int32_t)sort_unique(groups, scenario->nodes);
}

int32_t scenario_leaves(const Scenario *scenario)
{
  return count_groups(scenario, true);
}

int32_t scenario_spares(const Scenario *scenario)
{
  int32_t connected = 0;
  for (int32_t node = 0; node < scenario->platform->nodes; node++)
    connected += scenario->connected[node] && scenario->usable[node];
  return connected - scenario->nodes;
}

bool scenario_has_domains(const Scenario *scenario)
{
  return graph_has_switches(scenario->platform->graph) || scenario->domains.declared.count > 0;
}

int32_t scenario_most_copies(const Scenario *scenario)
{
  if (!scenario->settings.placement->by_domain)
    return scenario->nodes - 1;
  return scenario_has_domains(scenario) ? count_groups(scenario, false) - 1 : 0;
}

static int earlier_turn(gconstpointer a, gconstpointer b, gpointer turns)
{
  const int32_t *turn = turns;
  return compare_indices(&turn[*(const int32_t *)a], &turn[*(const int32_t *)b]);
}

/* The first node of each leaf, then the second of each, and so on. */
static void deal_over_leaves(const Graph *graph, GArray *nodes)
{
  g_autofree int32_t *taken = g_new0(int32_t, (size_t)graph->vertices);
  g_autofree int32_t *turn = g_new0(int32_t, (size_t)graph->nodes);
  for (guint k = 0; k < nodes->len; k++) {
    const int32_t node = g_array_index(nodes, int32_t, k);
    turn[node] = taken[graph_leaf_of(graph, node)]++;
  }
  g_array_sort_with_data(nodes, earlier_turn, turn); /* stable */
}

/* Where each node has a leaf of its own, spreading leaves even gaps. */
static void space_evenly(GArray *nodes, int32_t wanted)
{
  for (int32_t k = 0; k < wanted; k++)
    g_array_index(nodes, int32_t, k) = g_array_index(nodes, int32_t, (int64_t)k * nodes->len / wanted);
}

/* The generator is not the one that draws failures, which so stay the same under any mapping. */
static void shuffle(GArray *nodes, uint32_t seed)
{
  g_autoptr(GRand) generator = g_rand_new_with_seed_array((guint32[]){seed, 1}, 2);
  int32_t *all = ELEMENTS(nodes, int32_t);
  for (int32_t k = 0; k < (int32_t)nodes->len; k++) {
    const int32_t other = g_rand_int_range(generator, k, (int32_t)nodes->len), node = all[other];
    all[other] = all[k];
    all[k] = node;
  }
}

static void arrange(Scenario *s, GArray *nodes)
{
  const Graph *graph = s->platform->graph;
  const Mapping mapping = (Mapping)setting_integer(s->config, section, "mapping");
  s->is_mapped_at_random = mapping == MAPPING_RANDOM;
  if (mapping == MAPPING_SPREAD && graph->topology->is_direct)
    space_evenly(nodes, s->nodes);
  else if (mapping == MAPPING_SPREAD)
    deal_over_leaves(graph, nodes);
  else if (mapping == MAPPING_RANDOM)
    shuffle(nodes, (uint32_t)setting_integer(s->config, "random", "seed"));
}

/* Without `nodes`, the job takes all of its hosts. */
static bool read_hosts(Scenario *s, const Entry *hosts, GArray *nodes, GError **error)
{
  if (!select_nodes(s->platform, hosts->value, nodes, error)) {
    entry_blame(hosts, error);
    return false;
  }
  g_autofree bool *listed = g_new0(bool, (size_t)s->platform->nodes);
  for (guint k = 0; k < nodes->len; k++) {
    const int32_t node = g_array_index(nodes, int32_t, k);
    g_autofree char *again = listed[node] ? names_of_vertex(s->platform, node) : NULL;
    if (again)
      return BAD_ENTRY(hosts, error, "%s is listed twice; for several ranks on a node, set ranks-per-node", again);
    listed[node] = true;
  }
  g_autofree char *count = g_strdup_printf("%u", nodes->len);
  if (setting_given(s->config, section, "nodes"))
    return true;
  if (nodes->len == 0 || nodes->len > MAX_PLATFORM_NODES)
    return BAD_ENTRY(hosts, error, "these are %s nodes, and a job has between 1 and %d", count, MAX_PLATFORM_NODES);
  return config_set(s->config, "job.nodes", count, hosts->place, ".", error) != NULL;
}

static char *describe_node(const Platform *platform, int32_t node)
{
  const Label label = platform->names.labels.at[node];
  return g_strdup_printf("%s (%s:%d)", label.text, platform->origin, label.line);
}

/* Only a fabric can be in pieces from the start. */
static bool check_connected(Scenario *s, const Entry *hosts, GError **error)
{
  s->connected = g_new0(bool, (size_t)s->platform->nodes);
  for (int32_t k = 0; k < s->nodes; k++)
    s->connected[s->homes[k]] = true;
  parts_keep_largest(s->platform->graph, (Damage){0}, s->connected);
  int32_t first[2] = {-1, -1}; /* outside that part, and in it */
  for (int32_t k = s->nodes - 1; k >= 0; k--)
    first[s->connected[s->homes[k]]] = s->homes[k];
  if (first[0] < 0)
    return true;
  g_autofree char *outside = describe_node(s->platform, first[0]);
  g_autofree char *inside = describe_node(s->platform, first[1]);
  return BAD_SETTING(s->config, section, hosts ? "hosts" : "nodes", error,
                     "the job's node %s cannot reach %s; name nodes of one part of the network in hosts", outside,
                     inside);
}

static bool read_spares(Scenario *s, GError **error)
{
  const Entry *spares = setting_given(s->config, section, "spares");
  g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(int32_t));
  if (spares && !select_nodes(s->platform, spares->value, nodes, error)) {
    entry_blame(spares, error);
    return false;
  }
  g_array_append_vals(nodes, s->homes, (guint)s->nodes);
  s->usable = g_new(bool, (size_t)s->platform->nodes);
  for (int32_t node = 0; node < s->platform->nodes; node++)
    s->usable[node] = !spares;
  for (guint k = 0; k < nodes->len; k++)
    s->usable[g_array_index(nodes, int32_t, k)] = true;
  return true;
}

bool job_read(Scenario *s, GError **error)
{
  g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(int32_t));
  const Entry *hosts = setting_given(s->config, section, "hosts");
  for (int32_t node = 0; !hosts && node < s->platform->nodes; node++)
    g_array_append_val(nodes, node);
  if (hosts && !read_hosts(s, hosts, nodes, error))
    return false;
  s->nodes = setting_integer(s->config, section, "nodes");
  s->ranks_per_node = setting_integer(s->config, section, "ranks-per-node");
  s->ranks = s->nodes * s->ranks_per_node;
  if (s->nodes > (int32_t)nodes->len)
    return BAD_SETTING(s->config, section, "nodes", error, "%s has only %u nodes", hosts ? "hosts" : "this platform",
                       nodes->len);
  if (s->ranks > MAX_RANKS)
    return BAD_SETTING(s->config, section, "ranks-per-node", error, "that makes %d ranks, and the limit is %d",
                       s->ranks, MAX_RANKS);
  arrange(s, nodes);
  s->homes = g_memdup2(nodes->data, (size_t)s->nodes * sizeof *s->homes);
  return read_spares(s, error) && check_connected(s, hosts, error);
}
