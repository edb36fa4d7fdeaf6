/* What users call the parts of a platform. */
#pragma once

#include "platform/platform.h"

/* Gives the next vertex the name that results call it by, and the line that defines it. */
void names_label(Platform *platform, const char *name, int line);
/* Another name that scenarios may use, unless it is taken. */
void names_add(Platform *platform, int32_t vertex, const char *name);
void names_clear(Names *names);
/* A node or a switch, or -1. */
int32_t names_find(const Platform *platform, bool is_switch, const char *name);

static inline bool names_are_given(const Platform *platform)
{
  return platform->names.labels.count > 0;
}

/* "node:5", "leaf:3", "spine:0" or "2:7". */
char *names_of_position(const Graph *graph, int32_t vertex);
/* The file's name for it, or else its position. */
char *names_of_vertex(const Platform *platform, int32_t vertex);
/* "3,64-66" or "node[04,65-67]", from ascending numbers. */
char *names_of_nodes(const Platform *platform, const int32_t *nodes, size_t count);
/* "leaf:3-spine:1", as the key `link` takes it. */
char *names_of_link(const Platform *platform, int32_t cable);
/* Such names in short, as scenarios write them: "leaf:0-3" or "ib[01-04]". */
char *names_list(const GPtrArray *names);
