/* Which of a table's columns give a figure its x axis, its series and its panels. */
#pragma once

#include "report/chart_dimension.h"
#include "report/html_page_builder.h"

typedef enum { ROLE_X, ROLE_SERIES, ROLE_PANELS, ROLES } Role;

typedef struct {
  Dimension *dimensions[ROLES];
  guint *indices[ROLES]; /* for each row */
  guint columns;         /* the values of the panels' last key */
  bool heat_map;
} Roles;

/* The user's choices stand, and their columns must exist. Each key that still tells rows apart gets the role that suits
 * it. */
Roles roles_cast(const Table *table, char *const *keys, guint key_count, const FigureChoice *choice);
void roles_clear(Roles *roles);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Roles, roles_clear)
