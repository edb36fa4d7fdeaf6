/* Moves vectors from the partition of all ranks to that of the survivors. Both cut the rows in the same order.
 *
 * A lost rank's heir is the survivor that gets its first row. The heir collects all of its rows, and hands on those
 * that lie beyond its own. */
#pragma once

#include "linalg/halo_exchange.h"

typedef struct {
  const Rank *from, *to; /* one process, before and after */
  Pool *pool;
  int first, end; /* the old ranks whose first rows this process gets */
  bool inherits;  /* from any of them */
} Migration;

Migration migration_plan(const Rank *from, const Rank *to, Pool *pool);
/* Whether an old rank has rows, and is gone. */
bool migration_is_lost(const Migration *migration, int old);
/* Whether a new rank gets rows of such a one. */
bool migration_gets_lost_rows(const Migration *migration, int rank);

/* Room for a vector on the rows of the old ranks from `first` to `end`, and the place of one of those in it. */
double *migration_room(const Migration *migration);
int32_t migration_place(const Migration *migration, int old);

/* The rest is collective. From `count` vectors of held copies, which lie as the channels say, to the heirs' rooms. */
EsrStatus migration_collect(const Migration *migration, Channels held, double *const *copies, int count,
                            double *const *rooms, MissingRows *missing);
/* From the survivors' old rows of a vector, and from the heirs' rooms, to the new rows. */
EsrStatus migration_move_own(const Migration *migration, double *old, double *into);
EsrStatus migration_move_inherited(const Migration *migration, double *room, double *into);
