#include "platform/parse_node_and_switch_lists.h"

#include "base/hostlist.h"
#include "base/text.h"
#include "platform/node_and_switch_names.h"

#include <string.h>

/* A level, or these. */
enum { NO_LEVEL = -1, GROUPS = -2 };

static bool read_range(const char *text, const char *what, int32_t count, int64_t *first, int64_t *last, GError **error)
{
  if (!text_to_range(text, first, last))
    return BAD_INPUT(error, "'%s' is not a number or a range like 64-66", text);
  return *last < count || BAD_INPUT(error, "%" G_GINT64_FORMAT " does not exist: %s 0-%d", *last, what, count - 1);
}

bool select_numbers(const char *text, const char *what, int32_t count, GArray *into, GError **error)
{
  g_auto(GStrv) parts = text_split(text, ",");
  int64_t first = 0, last = 0;
  for (int k = 0; parts[k]; k++) {
    if (!read_range(parts[k], what, count, &first, &last, error))
      return false;
    for (int32_t number = (int32_t)first; number <= last; number++)
      g_array_append_val(into, number);
  }
  return true;
}

static bool refuse_name(const Platform *platform, bool is_switch, const char *name, GError **error)
{
  const char *kind = is_switch ? "switch" : "node";
  if (names_find(platform, !is_switch, name) >= 0)
    return BAD_INPUT(error, "%s is a %s, and no %s", name, is_switch ? "node" : "switch", kind);
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  const Names *names = &platform->names;
  for (guint vertex = 0; vertex < names->labels.count; vertex++)
    if (((int32_t)vertex >= platform->nodes) == is_switch)
      g_ptr_array_add(known, names->labels.at[vertex].text);
  const char *nearest = text_nearest(name, known);
  return nearest ? BAD_INPUT(error, "%s has no %s %s; did you mean %s?", platform->origin, kind, name, nearest)
                 : BAD_INPUT(error, "%s has no %s %s%s", platform->origin, kind, name,
                             known->len > 0 ? "; 'esrsim platform' lists them" : "");
}

static bool take_name(const Platform *platform, bool is_switch, const char *name, GArray *into)
{
  const int32_t vertex = names_find(platform, is_switch, name);
  if (vertex >= 0)
    g_array_append_val(into, vertex);
  return vertex >= 0;
}

static bool take_names(const Platform *platform, bool is_switch, const char *list, GArray *into, GError **error)
{
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  if (!hostlist_expand(list, names, error))
    return false;
  for (guint k = 0; k < names->len; k++)
    if (!take_name(platform, is_switch, names->pdata[k], into))
      return refuse_name(platform, is_switch, names->pdata[k], error);
  return true;
}

static bool is_range(const char *text)
{
  return !text[strspn(text, "0123456789- ")];
}

/* Where nothing has a name, a space parts nothing, so that "64 - 66" is a range. */
static GStrv split_list(const Platform *platform, const char *text)
{
  return platform->names.vertices[0] && strchr(text, '[') ? hostlist_split(text) : text_split(text, ",");
}

bool select_nodes(const Platform *platform, const char *text, GArray *into, GError **error)
{
  g_auto(GStrv) parts = split_list(platform, text);
  for (int k = 0; parts[k]; k++) {
    if (take_name(platform, false, parts[k], into))
      continue;
    if (!*parts[k])
      return BAD_INPUT(error, "'' is not a number or a range like 64-66");
    if (platform->names.vertices[0] && !is_range(parts[k])
            ? !take_names(platform, false, parts[k], into, error)
            : !select_numbers(parts[k], "this platform has nodes", platform->nodes, into, error))
      return false;
  }
  return true;
}

static bool read_level(const Graph *graph, const char *word, int64_t *level)
{
  if (g_str_equal(word, "node") || g_str_equal(word, "leaf"))
    *level = g_str_equal(word, "leaf");
  else if (g_str_equal(word, "spine"))
    *level = graph->levels;
  else if (g_str_equal(word, "group"))
    *level = GROUPS;
  else
    return text_to_integer(word, level) && *level >= 0;
  return true;
}

static bool take_groups(const Graph *graph, const char *range, GArray *into, GError **error)
{
  int64_t first = 0, last = 0;
  if (!graph->topology->group_size)
    return BAD_INPUT(error, "only a dragonfly has groups");
  const int32_t size = graph->topology->group_size(&graph->shape);
  if (!read_range(range, "this platform has groups", (graph->vertices - graph->nodes) / size, &first, &last, error))
    return false;
  for (int32_t router = (int32_t)first * size; router < (last + 1) * size; router++)
    g_array_append_val(into, (int32_t){graph->nodes + router});
  return true;
}

/* "leaf:8-9". A bare range continues the level before it. */
static bool take_positions(const Graph *graph, const char *text, int64_t lowest, int64_t *level, GArray *into,
                           GError **error)
{
  g_autofree char *lower = g_ascii_strdown(text, -1);
  g_auto(GStrv) parts = text_split(lower, ":");
  const guint count = g_strv_length(parts);
  if (count == 2 ? !read_level(graph, parts[0], level) : count != 1 || *level == NO_LEVEL)
    return BAD_INPUT(error, "'%s' is not of the form leaf:8, spine:0 or LEVEL:INDEX", text);
  if (*level == GROUPS)
    return take_groups(graph, parts[count - 1], into, error);
  if (count == 2 && g_str_equal(parts[0], "spine") && graph->levels == 1 && !graph->topology->is_tree)
    return BAD_INPUT(error, "this platform has no spines: each of its switches has nodes, and so is a leaf");
  if (*level < lowest || *level > graph->levels)
    return BAD_INPUT(error, "this platform has switches on levels 1-%d", graph->levels);
  const char *plural = *level == graph->levels ? "spines" : "switches on that level";
  g_autofree char *what = g_strconcat("this platform has ", *level > 1 ? plural : (*level ? "leaves" : "nodes"), NULL);
  int64_t first = 0, last = 0;
  if (!read_range(parts[count - 1], what, graph_width(graph, (int32_t)*level), &first, &last, error))
    return false;
  for (int32_t place = (int32_t)first; place <= last; place++)
    g_array_append_val(into, (int32_t){graph_vertex_at(graph, (int32_t)*level, place)});
  return true;
}

static bool has_switches(const Platform *platform, GError **error)
{
  return graph_has_switches(platform->graph) ||
         BAD_INPUT(error, "SimGrid routes this platform, and its switches are not known: only nodes can fail");
}

bool select_switches(const Platform *platform, const char *text, GArray *into, GError **error)
{
  if (!has_switches(platform, error))
    return false;
  if (take_name(platform, true, text, into)) /* a description may hold commas */
    return true;
  g_auto(GStrv) parts = split_list(platform, text);
  int64_t level = NO_LEVEL;
  for (int k = 0; parts[k]; k++) {
    const bool named = names_are_given(platform) && !strchr(parts[k], ':') && !is_range(parts[k]);
    if (!take_name(platform, true, parts[k], into) &&
        (named ? !take_names(platform, true, parts[k], into, error)
               : !take_positions(platform->graph, parts[k], 1, &level, into, error)))
      return false;
  }
  return true;
}

/* A node and a switch may have the same name, and then this gives both. */
static GArray *read_end(const Platform *platform, const char *text, gsize length, GError **error)
{
  g_autofree char *name = g_strstrip(g_strndup(text, length));
  g_autoptr(GArray) ends = g_array_new(FALSE, FALSE, sizeof(int32_t));
  take_name(platform, false, name, ends);
  take_name(platform, true, name, ends);
  if (ends->len == 0 && g_str_has_prefix(name, "node:"))
    take_name(platform, false, name + strlen("node:"), ends);
  if (ends->len > 0)
    return g_steal_pointer(&ends);
  if (names_are_given(platform) && !strchr(name, ':'))
    error_set(error, EXIT_BAD_INPUT, "%s has no node or switch %s", platform->origin, name);
  else if (take_positions(platform->graph, name, 0, &(int64_t){NO_LEVEL}, ends, error) && ends->len > 1)
    error_set(error, EXIT_BAD_INPUT, "name both ends of a link, like leaf:3-spine:1, or one node, like node:5");
  return ends->len == 1 ? g_steal_pointer(&ends) : NULL;
}

static int32_t find_hop(const Graph *graph, const GArray *one, const GArray *other, int32_t parallel)
{
  int32_t hop = -1;
  for (guint k = 0; hop < 0 && k < one->len * other->len; k++)
    hop = graph_find_hop(graph, g_array_index(one, int32_t, k / other->len),
                         g_array_index(other, int32_t, k % other->len), parallel);
  return hop;
}

/* Names may hold hyphens too, so each one is tried. What is wrong with an end counts if the other end is right. */
static bool take_cable(const Platform *platform, const char *text, int32_t parallel, GArray *into, GError **error)
{
  const Graph *graph = platform->graph;
  g_autoptr(GError) cause = NULL;
  g_autoptr(GArray) alone = read_end(platform, text, strlen(text), strchr(text, '-') ? NULL : &cause);
  const int32_t node = alone ? g_array_index(alone, int32_t, 0) : graph->nodes;
  bool has_ends = node < graph->nodes;
  int32_t hop =
      has_ends ? graph_find_hop(graph, node, hop_head(graph, graph->exits[graph->first_exit[node]]), parallel) : -1;
  for (const char *hyphen = strchr(text, '-'); hop < 0 && hyphen; hyphen = strchr(hyphen + 1, '-')) {
    g_autoptr(GError) one_cause = NULL;
    g_autoptr(GError) other_cause = NULL;
    g_autoptr(GArray) one = read_end(platform, text, (gsize)(hyphen - text), &one_cause);
    g_autoptr(GArray) other = read_end(platform, hyphen + 1, strlen(hyphen + 1), &other_cause);
    has_ends |= one && other;
    if (one && other)
      hop = find_hop(graph, one, other, parallel);
    else if (!cause && (one || other))
      cause = one ? g_steal_pointer(&other_cause) : g_steal_pointer(&one_cause);
  }
  if (hop >= 0) {
    g_array_append_val(into, (int32_t){hop / 2});
    return true;
  }
  if (has_ends)
    return BAD_INPUT(error, "this platform has no cable between the ends of %s", text);
  return BAD_INPUT(error, "%s",
                   cause ? cause->message : "name both ends of a link, like leaf:3-spine:1, or one node, like node:5");
}

static bool take_link(const Platform *platform, const char *link, const char *cables, GArray *into, GError **error)
{
  g_autoptr(GArray) parallels = g_array_new(FALSE, FALSE, sizeof(int32_t));
  if (!take_cable(platform, link, 0, parallels, error))
    return false;
  const int32_t width = platform->graph->cables.at[g_array_index(parallels, int32_t, 0)].width;
  g_autofree char *all = g_ascii_strcasecmp(cables, "all") == 0 ? g_strdup_printf("0-%d", width - 1) : NULL;
  g_autofree char *what = g_strconcat(link, " has cables", NULL);
  g_autoptr(GError) cause = NULL;
  if (!select_numbers(all ? all : cables, what, width, g_array_set_size(parallels, 0), &cause))
    return BAD_INPUT(error, "this platform has no cable %.60s there: %s", cables, cause->message);
  for (guint k = 0; k < parallels->len; k++)
    take_cable(platform, link, g_array_index(parallels, int32_t, k), into, NULL);
  return true;
}

bool select_cables(const Platform *platform, const char *text, const char *cables, GArray *into, GError **error)
{
  if (!has_switches(platform, error))
    return false;
  g_auto(GStrv) parts = split_list(platform, text);
  g_autoptr(GPtrArray) links = g_ptr_array_new_with_free_func(g_free);
  for (int k = 0; parts[k]; k++) {
    if (!platform->names.vertices[0] || !strchr(parts[k], '['))
      g_ptr_array_add(links, g_strdup(parts[k]));
    else if (!hostlist_expand(parts[k], links, error))
      return false;
  }
  for (guint k = 0; k < links->len; k++)
    if (!take_link(platform, links->pdata[k], cables, into, error))
      return false;
  return true;
}
