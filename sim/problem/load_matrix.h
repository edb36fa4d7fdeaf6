/* Where the value of a key like `matrix` points: to a generator, to FILE or suitesparse:GROUP/NAME, or to one of
 * those followed by :MEMBER. */
#pragma once

#include "config/parse_key_values.h"
#include "matrix_formats/detect_format.h"

/* Errors begin with the entry if they have no line of their own, and so do warnings. A generator's grid is
 * repeated so many times along each axis. */
Sparse *load_matrix(const Entry *entry, Request request, const int32_t repeats[3], Remarks *remarks, GError **error);
/* Adds the file's content and the member's name, or the generator's text. */
bool digest_matrix(const Entry *entry, GChecksum *checksum, GError **error);
