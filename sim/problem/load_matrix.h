/* Where the value of a key like `matrix` points: to a generator, to FILE or suitesparse:GROUP/NAME, or to one of
 * those followed by :MEMBER. */
#pragma once

#include "config/parse_key_values.h"
#include "matrix_formats/detect_format.h"

/* Errors begin with the entry if they have no line of their own, and so do warnings. */
Sparse *load_matrix(const Entry *entry, Request request, Remarks *remarks, GError **error);
/* Adds the file's content and the member's name, or the generator's text. */
bool digest_matrix(const Entry *entry, GChecksum *checksum, GError **error);
