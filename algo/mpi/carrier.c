#include "mpi/carrier.h"

#include "mpi/ulfm.h"

#include <limits.h>

/* Consecutive posts differ in their tags, since one rank may be in the next while another still listens. */
enum { TAG_EXCHANGE, TAG_REDUCE, TAG_SUM, TAG_POST };

Carrier carrier_make(Pool *pool, int processes)
{
  const Reduction none = {.requests = {MPI_REQUEST_NULL, MPI_REQUEST_NULL}};
  return (Carrier){.address = POOL_NEW(pool, int, processes),
                   .requests = POOL_NEW(pool, MPI_Request, 2 * processes),
                   .blocking = none,
                   .sum = none,
                   .pool = pool};
}

static void drain(MPI_Request *requests, int count)
{
  for (int k = 0; k < count; k++) {
    MPI_Wait(&requests[k], MPI_STATUS_IGNORE);
    requests[k] = MPI_REQUEST_NULL;
  }
}

void carrier_break(Carrier *carrier)
{
  if (!carrier->broken && carrier->revoke)
    carrier->revoke(carrier->comm);
  carrier->broken = true;
  drain(carrier->requests, carrier->request_count);
  drain(carrier->blocking.requests, 2);
  drain(carrier->sum.requests, 2);
  carrier->request_count = 0;
  carrier->blocking.open = carrier->sum.open = false;
}

void carrier_connect(Carrier *carrier, MPI_Comm comm, int rank, int ranks)
{
  carrier->comm = comm;
  carrier->rank = rank;
  carrier->ranks = ranks;
  carrier->broken = false;
  carrier->posts = 0;
}

static bool check(Carrier *carrier, int code)
{
  if (!carrier->broken && !ulfm_check(carrier->comm, code))
    carrier_break(carrier);
  return !carrier->broken;
}

static MPI_Request *next_request(Carrier *carrier)
{
  carrier->requests[carrier->request_count] = MPI_REQUEST_NULL;
  return &carrier->requests[carrier->request_count++];
}

/* MPI counts in ints. An exchange's bytes are doubles, and a few times as many as there can be rows. */
static MPI_Datatype type_for(size_t bytes, int *count)
{
  enum { PIECE = 1 << 30 };
  MPI_Datatype piece = MPI_DATATYPE_NULL, whole = MPI_BYTE;
  *count = bytes <= INT_MAX ? (int)bytes : 1;
  if (bytes <= INT_MAX)
    return whole;
  MPI_Type_contiguous(PIECE, MPI_BYTE, &piece);
  MPI_Type_create_struct(2, (int[]){(int)(bytes / PIECE), (int)(bytes % PIECE)},
                         (MPI_Aint[]){0, (MPI_Aint)(bytes - bytes % PIECE)}, (MPI_Datatype[]){piece, MPI_BYTE}, &whole);
  MPI_Type_commit(&whole);
  MPI_Type_free(&piece);
  return whole;
}

static void transfer(Carrier *carrier, const EsrMessage *message, bool sending)
{
  int count = 0;
  MPI_Datatype type = type_for(message->bytes, &count);
  const int peer = carrier->address[message->peer];
  check(carrier, sending
                     ? MPI_Isend(message->data, count, type, peer, TAG_EXCHANGE, carrier->comm, next_request(carrier))
                     : MPI_Irecv(message->data, count, type, peer, TAG_EXCHANGE, carrier->comm, next_request(carrier)));
  if (type != MPI_BYTE)
    MPI_Type_free(&type);
}

void carrier_exchange_start(Carrier *carrier, const EsrMessage *sends, int send_count, const EsrMessage *receives,
                            int receive_count)
{
  for (int k = 0; k < receive_count && !carrier->broken; k++)
    transfer(carrier, &receives[k], false);
  for (int k = 0; k < send_count && !carrier->broken; k++) {
    message_pack(&sends[k], true, sends[k].data);
    transfer(carrier, &sends[k], true);
  }
}

/* Forgets the requests that are done. One by one, since a failed one must not wait for the others. */
static bool all_done(Carrier *carrier, MPI_Request *requests, int count)
{
  bool all = true;
  for (int k = 0; k < count && !carrier->broken; k++) {
    int done = 1;
    if (requests[k] != MPI_REQUEST_NULL)
      check(carrier, MPI_Test(&requests[k], &done, MPI_STATUS_IGNORE));
    all &= done != 0;
  }
  return all && !carrier->broken;
}

static void take_turn(Carrier *carrier, Reduction *r)
{
  r->open = team_turn(&r->team, r->member, r->turns++, &r->turn);
  const int peer = r->open ? carrier->address[r->turn.peer] : 0;
  if (r->open && r->turn.receives)
    check(carrier, MPI_Irecv(r->turn.takes_total ? r->values : r->other, r->count, MPI_DOUBLE, peer, r->tag,
                             carrier->comm, &r->requests[0]));
  if (r->open && r->turn.sends)
    check(carrier, MPI_Isend(r->values, r->count, MPI_DOUBLE, peer, r->tag, carrier->comm, &r->requests[1]));
}

static void begin(Carrier *carrier, Reduction *r, Team team, EsrReduction reduction, const double *values, int count)
{
  *r = (Reduction){team,
                   reduction,
                   count,
                   r == &carrier->sum ? TAG_SUM : TAG_REDUCE,
                   team_place(&team, carrier->rank),
                   .requests = {MPI_REQUEST_NULL, MPI_REQUEST_NULL}};
  for (int k = 0; k < count; k++)
    r->values[k] = values[k];
  if (!carrier->broken)
    take_turn(carrier, r);
}

static void advance(Carrier *carrier, Reduction *r)
{
  while (r->open && all_done(carrier, r->requests, 2)) {
    if (r->turn.receives && !r->turn.takes_total)
      reduction_combine(r->reduction, r->values, r->other, r->count);
    take_turn(carrier, r);
  }
}

static bool complete(Carrier *carrier, Reduction *r, double *values, int count)
{
  while (r->open) {
    advance(carrier, &carrier->blocking);
    advance(carrier, &carrier->sum);
  }
  for (int k = 0; k < count; k++)
    values[k] = r->values[k];
  return !carrier->broken;
}

bool carrier_exchange_finish(Carrier *carrier)
{
  while (!all_done(carrier, carrier->requests, carrier->request_count) && !carrier->broken)
    advance(carrier, &carrier->sum);
  carrier->request_count = 0;
  return !carrier->broken;
}

bool carrier_reduce(Carrier *carrier, Team team, EsrReduction reduction, double *values, int count)
{
  begin(carrier, &carrier->blocking, team, reduction, values, count);
  return complete(carrier, &carrier->blocking, values, count);
}

bool carrier_sum_start(Carrier *carrier, const double *values, int count)
{
  begin(carrier, &carrier->sum, team_of(NULL, carrier->ranks, 1), ESR_SUM, values, count);
  return !carrier->broken;
}

bool carrier_sum_finish(Carrier *carrier, double *sums, int count)
{
  return complete(carrier, &carrier->sum, sums, count);
}

typedef struct Arrival {
  struct Arrival *next;
  EsrMessage message;
} Arrival;

/* Receives one waiting message, if there is any, into its place in the sorted list. */
static int receive_any(Carrier *carrier, int tag, const int *rank_at, Arrival **list)
{
  MPI_Status status;
  int waiting = 0, count = 0;
  if (!check(carrier, MPI_Iprobe(MPI_ANY_SOURCE, tag, carrier->comm, &waiting, &status)) || !waiting)
    return 0;
  MPI_Get_count(&status, MPI_INT32_T, &count);
  while (*list && (*list)->message.peer < rank_at[status.MPI_SOURCE])
    list = &(*list)->next;
  Arrival *arrival = POOL_NEW(carrier->inbox, Arrival, 1);
  *arrival = (Arrival){*list,
                       {.peer = rank_at[status.MPI_SOURCE],
                        .data = POOL_NEW(carrier->inbox, int32_t, count),
                        .bytes = (size_t)count * sizeof(int32_t)}};
  *list = arrival;
  return check(carrier, MPI_Recv(arrival->message.data, count, MPI_INT32_T, status.MPI_SOURCE, tag, carrier->comm,
                                 MPI_STATUS_IGNORE));
}

/* Hoefler, Siebert and Lumsdaine's NBX: listen until a barrier shows that all synchronous sends are done. */
bool carrier_post(Carrier *carrier, const EsrMessage *sends, int send_count, const EsrMessage **received, int *count)
{
  const int tag = TAG_POST + carrier->posts++ % 2;
  int processes = 0;
  MPI_Comm_size(carrier->comm, &processes);
  pool_destroy(carrier->inbox);
  carrier->inbox = pool_child(carrier->pool);
  int *rank_at = POOL_NEW(carrier->inbox, int, processes);
  for (int rank = 0; rank < carrier->ranks && !carrier->broken; rank++)
    rank_at[carrier->address[rank]] = rank;
  for (int k = 0; k < send_count && !carrier->broken; k++)
    check(carrier, MPI_Issend(sends[k].data, (int)(sends[k].bytes / sizeof(int32_t)), MPI_INT32_T,
                              carrier->address[sends[k].peer], tag, carrier->comm, next_request(carrier)));
  Arrival *list = NULL;
  *count = 0;
  for (bool sent = false; !carrier->broken && (!sent || carrier->blocking.open);) {
    *count += receive_any(carrier, tag, rank_at, &list);
    advance(carrier, &carrier->blocking);
    if (!sent && all_done(carrier, carrier->requests, carrier->request_count)) {
      sent = true;
      begin(carrier, &carrier->blocking, team_of(NULL, carrier->ranks, 1), ESR_SUM, NULL, 0);
    }
  }
  carrier->request_count = 0;
  EsrMessage *messages = POOL_NEW(carrier->inbox, EsrMessage, *count);
  for (*received = messages; list && !carrier->broken; list = list->next)
    *messages++ = list->message;
  return !carrier->broken;
}
