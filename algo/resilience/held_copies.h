/* The elements that a rank holds for others, from the last few vectors that were sent. The caller numbers those
 * vectors with ascending tags. */
#pragma once

#include "linalg/distributed_matrix.h"

typedef struct Copies Copies;

/* Plans the copies for the present roster, with room for `slots` vectors. They ride in the exchange of A, or travel
 * alone if A is NULL. Collective. */
EsrStatus copies_create(const Rank *rank, Pool *parent, const Matrix *A, int slots, Copies **copies);
/* Accepts NULL. */
void copies_destroy(Copies *copies);

/* Makes them independent of A, which may then be freed. They can still be read, but no longer sent. */
void copies_detach(Copies *copies);
/* Whose rows they are, in the order of each vector's elements. */
Channels copies_held(const Copies *copies);

/* Sends x, in place of the oldest vector held. Collective. */
EsrStatus copies_send(Copies *copies, int64_t tag, const double *x);
/* The same, and y = A x from what arrives. */
EsrStatus copies_multiply(Copies *copies, int64_t tag, const double *x, double *y);
/* Holds a vector that is known to be 0, in place of the oldest. */
void copies_hold_zero(Copies *copies, int64_t tag);
/* For arithmetic on what is held: a vector's elements, how many each has, and the charge for such work on each. */
double *copies_values(const Copies *copies, int64_t tag);
int64_t copies_length(const Copies *copies);
void copies_charge(const Copies *copies, EsrWork each);
/* Moves so many tags, or forgets the vectors from `first` up to `end`. */
void copies_retag(Copies *copies, int64_t tag, int count, int64_t new_tag);
void copies_drop(Copies *copies, int64_t first, int64_t end);
/* The highest and the lowest tag that has arrived whole, or -1. */
int64_t copies_latest(const Copies *copies);
int64_t copies_earliest(const Copies *copies);

/* Brings each lost rank its rows of `count` vectors from `tag` on, each row from one survivor. Lost ranks ignore
 * `copies`, and learn in `missing` which rows no survivor has. Collective. */
EsrStatus copies_fetch(const Rank *rank, Pool *pool, const Copies *copies, int64_t tag, int count,
                       double *const *vectors, MissingRows *missing);
