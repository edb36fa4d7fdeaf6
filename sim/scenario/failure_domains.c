#include "scenario/failure_domains.h"

#include "base/array.h"
#include "base/hostlist.h"
#include "base/text.h"
#include "config/parse_key_values.h"
#include "platform/parse_node_and_switch_lists.h"
#include "runtime/sort.h"

#include <string.h>

/* What can take several nodes at once: first the leaves, and then the declared domains. */
typedef struct {
  int32_t count;
  Indices *nodes;  /* for each cause */
  Indices *causes; /* for each node, ascending */
  bool *dropped;
} Causes;

void domains_clear(Domains *domains)
{
  for (guint k = 0; k < domains->declared.count; k++) {
    g_free(domains->declared.at[k].name);
    g_free(domains->declared.at[k].vertices.at);
  }
  g_free(domains->declared.at);
  g_free(domains->of_node);
  g_free(domains->overlaps.first);
  g_free(domains->overlaps.causes);
}

static bool read_domain(const Config *config, const Platform *platform, const Entry *header, Domain *domain,
                        GError **error)
{
  const char *space = strchr(header->section, ' ');
  const Entry *nodes = setting_given(config, header->section, "nodes");
  const Entry *switches = setting_given(config, header->section, "switch");
  if (!space || strpbrk(space, ",[]"))
    return BAD_ENTRY(header, error, "a domain needs a name without commas or brackets, like [domain rack1]");
  if (!nodes && !switches)
    return BAD_ENTRY(header, error, "say what belongs to it, with nodes or switch");
  g_autoptr(GArray) vertices = g_array_new(FALSE, FALSE, sizeof(int32_t));
  const bool has_nodes = !nodes || select_nodes(platform, nodes->value, vertices, error);
  if (!has_nodes || (switches && !select_switches(platform, switches->value, vertices, error))) {
    entry_blame(has_nodes ? switches : nodes, error);
    return false;
  }
  g_array_set_size(vertices, (guint)sort_unique(ELEMENTS(vertices, int32_t), vertices->len));
  *domain = (Domain){g_strdup(space + 1), indices_copy(vertices)};
  return true;
}

static bool is_exposed(const Causes *causes, int32_t node, int32_t cause)
{
  const Indices own = causes->causes[node];
  return own.count > 0 && bsearch(&cause, own.at, own.count, sizeof cause, compare_indices);
}

static void expose(Causes *causes, int32_t node, int32_t cause)
{
  if (!is_exposed(causes, node, cause)) {
    *LIST_ADD(causes->nodes[cause]) = node;
    *LIST_ADD(causes->causes[node]) = cause;
  }
}

static bool takes_all(const Causes *causes, int32_t cause, Indices nodes)
{
  for (guint k = 0; k < nodes.count; k++)
    if (!is_exposed(causes, nodes.at[k], cause))
      return false;
  return true;
}

/* A domain takes the nodes under its leaves along. One that takes the whole job leaves nowhere better for a copy. */
static void add_declared(Causes *causes, const Domains *domains, const Graph *graph, Indices homes)
{
  const int32_t leaves = causes->count - (int32_t)domains->declared.count;
  for (int32_t cause = leaves; cause < causes->count; cause++) {
    const Indices vertices = domains->declared.at[cause - leaves].vertices;
    for (const int32_t *vertex = vertices.at; vertex < vertices.at + vertices.count; vertex++) {
      const Indices under = graph->level[*vertex] == 1 ? causes->nodes[graph->place[*vertex]] : (Indices){0};
      for (guint k = 0; k < under.count; k++)
        expose(causes, under.at[k], cause);
      if (*vertex < graph->nodes)
        expose(causes, *vertex, cause);
    }
    causes->dropped[cause] = takes_all(causes, cause, homes);
  }
}

/* What lies within another cause, like a leaf in its rack, adds nothing to it. */
static void drop_contained(Causes *causes)
{
  for (int32_t cause = 0; cause < causes->count; cause++) {
    const Indices nodes = causes->nodes[cause], others = nodes.count > 0 ? causes->causes[nodes.at[0]] : (Indices){0};
    for (guint k = 0; k < others.count && !causes->dropped[cause]; k++)
      causes->dropped[cause] =
          others.at[k] != cause && !causes->dropped[others.at[k]] && takes_all(causes, others.at[k], nodes);
  }
}

/* Nodes with the same causes are one domain of the roster. */
static void classify(Domains *domains, const Causes *causes, int32_t nodes)
{
  g_autoptr(GHashTable) classes =
      g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
  Indices first = {0}, all = {0};
  *LIST_ADD(first) = 0;
  domains->of_node = g_new0(int32_t, (size_t)nodes);
  for (int32_t node = 0; node < nodes; node++) {
    Indices own = causes->causes[node];
    guint kept = 0;
    for (guint k = 0; k < own.count; k++)
      if (!causes->dropped[own.at[k]])
        own.at[kept++] = own.at[k];
    g_autoptr(GBytes) key = g_bytes_new(own.at, kept * sizeof *own.at);
    const int32_t *known = g_hash_table_lookup(classes, key);
    domains->of_node[node] = known ? *known : (int32_t)first.count - 1;
    if (known)
      continue;
    g_hash_table_insert(classes, g_steal_pointer(&key), &domains->of_node[node]);
    for (guint k = 0; k < kept; k++)
      *LIST_ADD(all) = own.at[k];
    *LIST_ADD(first) = (int32_t)all.count;
  }
  if (all.count >= first.count) { /* some domain has two causes */
    domains->overlaps = (EsrOverlaps){(int32_t)first.count - 1, first.at, all.at};
    return;
  }
  g_free(first.at);
  g_free(all.at);
}

static void group_nodes(Domains *domains, const Graph *graph, Indices homes)
{
  const int32_t count = graph_width(graph, graph_has_switches(graph)) + (int32_t)domains->declared.count;
  g_autofree Indices *lists = g_new0(Indices, (size_t)(count + graph->nodes));
  g_autofree bool *dropped = g_new0(bool, (size_t)count);
  Causes causes = {count, lists, lists + count, dropped};
  for (int32_t node = 0; node < graph->nodes; node++)
    expose(&causes, node, graph_leaf_of(graph, node));
  add_declared(&causes, domains, graph, homes);
  drop_contained(&causes);
  classify(domains, &causes, graph->nodes);
  for (int32_t k = 0; k < count + graph->nodes; k++)
    g_free(lists[k].at);
}

bool domains_read(Domains *domains, const Config *config, const Platform *platform, Indices homes, GError **error)
{
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *header = config->entries->pdata[k];
    if (!*header->key && section_is_domain(header->section) &&
        !read_domain(config, platform, header, LIST_ADD(domains->declared), error))
      return false;
  }
  group_nodes(domains, platform->graph, homes);
  return true;
}

static bool take_domain(const Domains *domains, const char *name, GArray *into, GError **error)
{
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (guint k = 0; k < domains->declared.count; k++) {
    const Domain *domain = &domains->declared.at[k];
    if (g_ascii_strcasecmp(domain->name, name) == 0) {
      g_array_append_vals(into, domain->vertices.at, domain->vertices.count);
      return true;
    }
    g_ptr_array_add(known, domain->name);
  }
  const char *nearest = text_nearest(name, known);
  return BAD_INPUT(error, "there is no [domain %s]%s%s%s", name, nearest ? "; did you mean " : "",
                   nearest ? nearest : "", nearest ? "?" : "");
}

bool domains_select(const Domains *domains, const char *text, GArray *into, GError **error)
{
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  g_auto(GStrv) parts = text_split(text, ",");
  const bool bracketed = strchr(text, '[') != NULL;
  for (int k = 0; !bracketed && parts[k]; k++) /* such names may hold spaces */
    g_ptr_array_add(names, g_strdup(parts[k]));
  if (bracketed && !hostlist_expand(text, names, error))
    return false;
  for (guint k = 0; k < names->len; k++)
    if (!take_domain(domains, names->pdata[k], into, error))
      return false;
  return true;
}
