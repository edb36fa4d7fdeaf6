#include "platform/node_and_switch_names.h"

#include "base/hostlist.h"
#include "base/text.h"

#include <string.h>

void names_label(Platform *platform, const char *name, int line)
{
  names_add(platform, (int32_t)platform->names.labels.count, name);
  *LIST_ADD(platform->names.labels) = (Label){g_strdup(name), line};
}

void names_add(Platform *platform, int32_t vertex, const char *name)
{
  GHashTable **table = &platform->names.vertices[vertex >= platform->graph->nodes];
  if (!*table)
    *table = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  if (!g_hash_table_contains(*table, name))
    g_hash_table_insert(*table, g_strdup(name), GINT_TO_POINTER(vertex + 1)); // NOLINT(performance-no-int-to-ptr)
}

void names_clear(Names *names)
{
  for (guint k = 0; k < names->labels.count; k++)
    g_free(names->labels.at[k].text);
  g_free(names->labels.at);
  g_clear_pointer(&names->vertices[0], g_hash_table_unref);
  g_clear_pointer(&names->vertices[1], g_hash_table_unref);
}

int32_t names_find(const Platform *platform, bool is_switch, const char *name)
{
  GHashTable *table = platform->names.vertices[is_switch];
  return table ? GPOINTER_TO_INT(g_hash_table_lookup(table, name)) - 1 : -1;
}

char *names_of_position(const Graph *graph, int32_t vertex)
{
  const int32_t level = graph->level[vertex], place = graph->place[vertex];
  if (level > 1 && level < graph->levels)
    return g_strdup_printf("%d:%d", level, place);
  if (level > 1)
    return g_strdup_printf("spine:%d", place);
  return g_strdup_printf("%s:%d", level == 0 ? "node" : "leaf", place);
}

char *names_of_vertex(const Platform *platform, int32_t vertex)
{
  return names_are_given(platform) ? g_strdup(platform->names.labels.at[vertex].text)
                                   : names_of_position(platform->graph, vertex);
}

char *names_of_nodes(const Platform *platform, const int32_t *nodes, size_t count)
{
  if (!names_are_given(platform))
    return text_from_ranges(nodes, count);
  g_autoptr(GPtrArray) names = g_ptr_array_new();
  for (size_t k = 0; k < count; k++)
    g_ptr_array_add(names, platform->names.labels.at[nodes[k]].text);
  return hostlist_compress(names);
}

char *names_of_link(const Platform *platform, int32_t cable)
{
  g_autofree char *from = names_of_vertex(platform, platform->graph->cables.at[cable].end[0]);
  g_autofree char *to = names_of_vertex(platform, platform->graph->cables.at[cable].end[1]);
  return g_strconcat(from, "-", to, NULL);
}

char *names_list(const GPtrArray *names)
{
  g_autofree char *list = hostlist_compress(names);
  GString *text = g_string_new(list);
  if (strchr(list, ':')) {
    g_string_replace(text, "[", "", 0);
    g_string_replace(text, "]", "", 0);
  }
  return g_string_free(text, FALSE);
}
