/* The points of a [sweep] section: every combination of its lists, with the last one changing fastest. */
#pragma once

#include "result/result.h"
#include "scenario/scenario.h"

typedef struct {
  Config *base;
  GPtrArray *axes;
  GPtrArray *keys; /* the names of all swept keys */
  guint count;
  guint seeds; /* the last key is random.seed, with this many values; or 0 */
  ResultKind kind;
  GHashTable *digests;
} Points;

Points *points_create(const Config *config, GError **error);
void points_free(Points *points);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Points, points_free)

/* A point's value for each key. The strings are the sweep's. */
GPtrArray *points_values(const Points *points, guint index);
Config *points_config(const Points *points, guint index);
/* Names a point by all that decides its result, so that a finished one is never mistaken for another. */
char *points_identity(const Points *points, guint index);
