/* The one interface through which the solvers reach the machine.
 *
 * Every rank makes the same sequence of communicating calls. Each returns a status, as under ULFM: after a failure
 * some ranks may still complete the call in progress, every later call fails, and only repair() ends that. */
#pragma once

#include "runtime/memory_pool.h"
#include "runtime/result.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
  ESR_OK,
  ESR_RANKS_LOST,    /* other ranks have failed: call repair() */
  ESR_KILLED,        /* this rank has failed: free everything and return */
  ESR_NO_REPLACEMENT /* repair() found no node for a lost rank */
} EsrStatus;

#define ESR_TRY(call)                 \
  do {                                \
    const EsrStatus status_ = (call); \
    if (status_ != ESR_OK)            \
      return status_;                 \
  } while (0)

/* What a rank is doing. Within an iteration and within a recovery, the phases come in this order. */
typedef enum {
  ESR_PHASE_SET_UP,
  ESR_PHASE_VERIFY, /* the check of b - A x; like the set-up, it ends in an agreement */
  ESR_PHASE_OTHER,
  ESR_PHASE_CHECKPOINT,
  ESR_PHASE_EXCHANGE,
  ESR_PHASE_FIRST_REDUCTION,
  ESR_PHASE_SECOND_REDUCTION,
  ESR_PHASE_RELOAD,
  ESR_PHASE_GATHER,
  ESR_PHASE_REBUILD,
  ESR_PHASE_INNER_SOLVE,
  ESR_PHASE_RESTORE
} EsrPhase;

typedef struct {
  EsrPhase phase;
  int32_t iteration; /* of the inner solve in ESR_PHASE_INNER_SOLVE; the one to resume at in ESR_PHASE_RESTORE */
  double residual;   /* ||r|| / ||b|| */
} EsrMark;

typedef struct {
  int peer;
  int32_t indices; /* in a skeleton, how many a post really has in `data`; otherwise 0 */
  void *data;
  size_t bytes;
  size_t redundant_bytes; /* the last of `bytes`, which the plain solver would not send */
  /* A send of an exchange may leave its packing to the runtime. Then element k is source[rows[k]], and `data` is only
   * room. The rows ascend, up to the redundant ones and again among those. */
  const double *source;
  const int32_t *rows;
} EsrMessage;

/* Of a post. */
static inline size_t message_stored_bytes(const EsrMessage *message)
{
  return message->indices > 0 ? (size_t)message->indices * sizeof(int32_t) : message->bytes;
}

/* Writes a send's bytes to `into`, which may be its own `data`. */
void message_pack(const EsrMessage *message, bool with_redundant, void *into);

typedef struct {
  double flops;
  double memory_bytes;
  double storage_bytes; /* this rank's bytes, times the ranks that use the storage with it */
  /* The bytes above are those of plain compressed rows. These say what the kernels here do instead. */
  double spared_bytes;
  double indexed; /* accesses through an index, to one entry or to a short vector of them */
  double rows;    /* loops over the entries of one row or column */
} EsrWork;

static inline EsrWork work_sum(EsrWork a, EsrWork b)
{
  return (EsrWork){a.flops + b.flops,
                   a.memory_bytes + b.memory_bytes,
                   a.storage_bytes + b.storage_bytes,
                   a.spared_bytes + b.spared_bytes,
                   a.indexed + b.indexed,
                   a.rows + b.rows};
}

static inline EsrWork work_times(double factor, EsrWork a)
{
  return (EsrWork){factor * a.flops,        factor * a.memory_bytes, factor * a.storage_bytes,
                   factor * a.spared_bytes, factor * a.indexed,      factor * a.rows};
}

/* All that defines a rank's iteration from here on. */
typedef struct {
  int32_t iteration;
  bool rebuilt;
  double *const *vectors;
  int count;
  void *scalars; /* the solver's, which are the same on all ranks */
} EsrState;

typedef enum { ESR_SUM, ESR_MAX } EsrReduction;
/* The values of a reduction, and of a sum that stays open. */
enum { ESR_MAX_REDUCED = 561, ESR_MAX_OPEN = 8, ESR_STORAGE_SLOTS = 3 };

/* Domains that are not independent, such as the parts of racks that share a power supply. Domain d fails with any of
 * causes[first[d]] up to causes[first[d + 1] - 1]. */
typedef struct {
  int32_t domains; /* 0 if no two have a cause in common */
  int32_t *first, *causes;
} EsrOverlaps;

/* Where the ranks run. The runtime owns it and changes it only inside repair(). */
typedef struct {
  int ranks;
  int32_t *node;   /* ranks of one node die together */
  int32_t *domain; /* nodes of one failure domain may die together */
  bool *is_lost;   /* holds no state yet: true for all during set-up */
  int32_t *origin; /* after rebalancing, the number that each had at first, which ascends; otherwise NULL */
  EsrOverlaps overlaps;
  /* Derived by roster_index(). */
  int lost_count;
  int node_count, domain_count;
  int node_stride, domain_stride; /* how many consecutive ranks usually share one */
} EsrRoster;

static inline int32_t roster_origin(const EsrRoster *roster, int rank)
{
  return roster->origin ? roster->origin[rank] : rank;
}

/* The reverse, or -1. */
int roster_rank_of(const EsrRoster *roster, int32_t origin);
/* Returns false if memory runs out. */
bool roster_index(EsrRoster *roster);
/* Whether one cause can take the domains of both ranks. */
bool roster_share_fate(const EsrRoster *roster, int a, int b);

typedef struct Rank Rank;

typedef struct {
  /* Sends and receives all messages at once. Each list is sorted by peer, and names no peer twice. Until the finish,
   * the rank may compute, but makes no other communicating call and leaves the messages and their sources alone.
   * Neither the lists nor their data may be local variables, here or in a post. */
  void (*exchange_start)(void *self, const EsrMessage *sends, int send_count, const EsrMessage *receives,
                         int receive_count);
  EsrStatus (*exchange_finish)(void *self);
  /* An exchange of int32_t, whose receivers do not know their senders. `received` is sorted by peer, and is the
   * runtime's until the next communicating call. */
  EsrStatus (*post)(void *self, const EsrMessage *sends, int send_count, const EsrMessage **received, int *count);
  /* All ranks, or the lost ones after split_lost(), get the same bits. */
  EsrStatus (*reduce)(void *self, EsrReduction reduction, double *values, int count);
  /* A sum over all ranks that goes on beside their exchanges and other reductions. One is open at a time, and a
   * failure ends it. Its finish shows only that all ranks have started it. */
  EsrStatus (*sum_start)(void *self, const double *values, int count);
  EsrStatus (*sum_finish)(void *self, double *sums, int count);
  /* A barrier that succeeds on all ranks or on none. */
  EsrStatus (*agree)(void *self);
  /* The lost ranks return at once and communicate among themselves. The others return when those rejoin. */
  EsrStatus (*split_lost)(void *self);
  EsrStatus (*rejoin)(void *self);
  /* Waits for replacements and updates the roster. A rank passes `blank` if it holds no state. */
  EsrStatus (*repair)(void *self, bool blank);
  /* Under rebalancing, a lost rank leaves in the repair, and the others call this next. It gives `rank` its roster,
   * its input and its id among the survivors, by which all messages go from then on. The roster and the partition that
   * it had stay valid for as long as it passes them here. Returns where its new rows of x go. */
  double *(*renumber)(void *self, Rank *rank);
  /* The rows of a rank that has left, of which no copy was found. It may be NULL. */
  void (*note_missing)(void *self, int32_t origin, MissingRows missing);

  /* Reliable storage, with slots for each rank of the first roster. restore() is false for a slot never saved. */
  void (*save)(void *self, int slot, const void *data, size_t bytes);
  bool (*restore)(void *self, int32_t origin, int slot, void *data, size_t bytes);

  /* `redundant` work is what the plain solver would not do. */
  void (*work)(void *self, EsrWork work, bool redundant);
  /* How much memory the rank iterates on from now on: for the plain solver, or besides for its copies. */
  void (*hold)(void *self, double bytes, bool redundant);
  void (*mark)(void *self, EsrMark mark);
  /* Shows the state before each iteration, and after it was rebuilt. A later state of the same solve may be put in its
   * place, on all ranks. May be NULL. */
  void (*observe)(void *self, EsrState state);
  /* Where one rank does the arithmetic of several: its share of x'y, summed as theirs would be. Otherwise NULL. */
  double (*dot)(void *self, const double *x, const double *y);
  /* Ends the whole job. Does not return. */
  void (*out_of_memory)(void *self);
  const PoolSource *memory; /* for the rank's pool; may be NULL */
  bool packs_at_receiver;   /* so that a send with a source needs no room */
} EsrRuntime;
