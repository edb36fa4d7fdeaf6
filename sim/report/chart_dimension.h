/* The values that tell a figure's points, series or panels apart. */
#pragma once

#include "base/list.h"

#include <stdbool.h>

typedef struct {
  char *title;
  GPtrArray *names;
  GHashTable *indices;
  /* After dimension_measure(), if all names are numbers of one kind: their values, in one unit. Otherwise NULL. */
  double *numbers;
  char *unit;
} Dimension;

Dimension *dimension_new(const char *title);
void dimension_free(gpointer data);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Dimension, dimension_free)
/* Adds a name that is new. */
guint dimension_index(Dimension *dimension, const char *name);
void dimension_measure(Dimension *dimension);
/* Where a value stands along its axis. */
double dimension_position(const Dimension *dimension, guint index);
