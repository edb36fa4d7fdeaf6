/* Which member of an archive, or variable of a file, is meant. What the names do not settle, the user is asked. */
#pragma once

#include "matrix_formats/reader_common.h"

/* Goes from `first`, at which the source stands, to the member for the request, and returns its name. The collection
 * keeps NAME/NAME.mtx beside NAME_b.mtx, NAME_coord.mtx and others. */
char *choose_member(Reading *reading, const char *first, GError **error);
bool archive_has_rhs(const Source *source, const char *matrix);

/* A numeric array. */
typedef struct {
  char *name; /* such as K, or Problem.A */
  int64_t rows, columns;
  bool sparse;
} Variable;

typedef LIST(Variable) Variables;

void variables_clear(Variables *variables);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Variables, variables_clear)

/* Also notes whether there is a right-hand side. */
const Variable *choose_variable(Reading *reading, Variables variables, GError **error);
