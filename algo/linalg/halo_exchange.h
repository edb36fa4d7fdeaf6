/* The neighbour exchange: which elements of a vector travel between a rank and its peers. */
#pragma once

#include "runtime/rank_context.h"

/* The elements of one message. */
typedef struct {
  int peer;
  int32_t count;
  int32_t *rows;    /* counted from their owner's first row */
  int64_t elements; /* as many; or in a skeleton, all that they stand for */
  int64_t extra;    /* the last so many elements travel only for redundancy */
} Channel;

/* Channels in ascending order of their peers. */
typedef struct {
  int count;
  Channel *channel;
} Channels;

/* Between whom an exchange runs. */
typedef enum { SCOPE_ALL, SCOPE_TO_LOST, SCOPE_SURVIVORS_TO_LOST, SCOPE_AMONG_LOST } Scope;

typedef struct {
  const Rank *rank;
  Channels sends, receives;
  int64_t received;     /* elements */
  double *packed;       /* NULL for as long as nothing needs it */
  EsrMessage *messages; /* shared with the rank's other halos */
  bool redundant;       /* the plain solver would send none of it */
} Halo;

Halo halo_make(const Rank *rank, Pool *pool, Channels sends, Channels receives);
/* The sum of their counts. */
int64_t channels_rows(Channels channels);
/* Room for all that these channels carry, laid out one after another. */
double *channels_buffer(const Rank *rank, Pool *pool, Channels channels);
/* Sends this rank's elements of x and, by the finish, fills `received`, with zeros for peers outside the scope. */
void halo_start(const Halo *halo, Scope scope, const double *x, double *received);
EsrStatus halo_finish(const Halo *halo);
/* The reverse, among all ranks: sends the ghosts to their owners, and the finish adds them to the owners' y. */
void halo_return_start(Halo *halo, double *ghosts);
EsrStatus halo_return_finish(const Halo *halo, double *y);

/* Tells each channel's peer (the lost ones only, if asked) its rows, and collects what this rank is told. */
EsrStatus channels_announce(const Rank *rank, Pool *pool, Channels told, bool lost_only, Channels *heard);
/* One channel for each peer of either list: the `needed` rows, and then the `extra` ones. */
Channels channels_merge(Pool *pool, Channels needed, Channels extra);
/* Returns NULL if there is no channel to `peer`. */
const Channel *channels_find(Channels channels, int peer);
void channels_sort(Channels channels);
