/* The routes of some pairs of nodes. */
#pragma once

#include <glib.h>
#include <stdint.h>

typedef struct {
  int32_t from, to;
  int32_t length; /* 0 if the two cannot reach each other */
  int32_t mark;   /* 0 at first. The direct engine notes the path of a balanced route here. */
  int32_t hops[];
} Route;

typedef GHashTable Routes;

Routes *routes_new(void);
/* NULL for a pair that was not added. */
Route *routes_find(Routes *routes, int32_t from, int32_t to);
Route *routes_add(Routes *routes, int32_t from, int32_t to, const int32_t *hops, int32_t length);

/* For other tables whose keys are routes, taken by their two nodes. */
guint route_hash(gconstpointer route);
gboolean route_same_pair(gconstpointer a, gconstpointer b);
