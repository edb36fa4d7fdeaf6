#include "platform/names.h"

char *names_of_vertex(const Platform *platform, int32_t vertex)
{
  const Graph *graph = platform->graph;
  const int32_t level = graph->level[vertex], place = graph->place[vertex];
  if (level > 1 && level < graph->levels)
    return g_strdup_printf("%d:%d", level, place);
  if (level > 1)
    return g_strdup_printf("spine:%d", place);
  return g_strdup_printf("%s:%d", level == 0 ? "node" : "leaf", place);
}

char *names_of_link(const Platform *platform, int32_t cable)
{
  g_autofree char *from = names_of_vertex(platform, platform->graph->cables.at[cable].end[0]);
  g_autofree char *to = names_of_vertex(platform, platform->graph->cables.at[cable].end[1]);
  return g_strconcat(from, "-", to, NULL);
}
