#include "mpi/point_to_point_transport.h"

#include "mpi/ulfm_calls.h"

#include <limits.h>

/* Consecutive posts differ in their tags, since one rank may be in the next while another still listens. */
enum { TAG_EXCHANGE, TAG_REDUCE, TAG_SUM, TAG_POST };

Transport transport_make(Pool *pool, int processes)
{
  const Reduction none = {.requests = {MPI_REQUEST_NULL, MPI_REQUEST_NULL}};
  return (Transport){.lent = MPI_COMM_NULL,
                     .address = POOL_NEW(pool, int, processes),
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

void transport_break(Transport *transport)
{
  if (!transport->broken && transport->revoke)
    transport->revoke(transport->comm);
  if (!transport->broken && transport->revoke && transport->lent != MPI_COMM_NULL)
    transport->revoke(transport->lent);
  transport->broken = true;
  drain(transport->requests, transport->request_count);
  drain(transport->blocking.requests, 2);
  drain(transport->sum.requests, 2);
  transport->request_count = 0;
  transport->blocking.open = transport->sum.open = false;
}

void transport_connect(Transport *transport, MPI_Comm comm, int rank, int ranks)
{
  transport->comm = comm;
  transport->rank = rank;
  transport->ranks = ranks;
  transport->broken = false;
  transport->posts = 0;
}

static bool check(Transport *transport, int code)
{
  if (!transport->broken && !ulfm_check(transport->comm, code))
    transport_break(transport);
  return !transport->broken;
}

static MPI_Request *next_request(Transport *transport)
{
  transport->requests[transport->request_count] = MPI_REQUEST_NULL;
  return &transport->requests[transport->request_count++];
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

static void transfer(Transport *transport, const EsrMessage *message, bool sending)
{
  int count = 0;
  MPI_Datatype type = type_for(message->bytes, &count);
  const int peer = transport->address[message->peer];
  check(transport,
        sending ? MPI_Isend(message->data, count, type, peer, TAG_EXCHANGE, transport->comm, next_request(transport))
                : MPI_Irecv(message->data, count, type, peer, TAG_EXCHANGE, transport->comm, next_request(transport)));
  if (type != MPI_BYTE)
    MPI_Type_free(&type);
}

void transport_exchange_start(Transport *transport, const EsrMessage *sends, int send_count, const EsrMessage *receives,
                              int receive_count)
{
  for (int k = 0; k < receive_count && !transport->broken; k++)
    transfer(transport, &receives[k], false);
  for (int k = 0; k < send_count && !transport->broken; k++) {
    message_pack(&sends[k], true, sends[k].data);
    transfer(transport, &sends[k], true);
  }
}

/* Forgets the requests that are done. One by one, since a failed one must not wait for the others. */
static bool all_done(Transport *transport, MPI_Request *requests, int count)
{
  bool all = true;
  for (int k = 0; k < count && !transport->broken; k++) {
    int done = 1;
    if (requests[k] != MPI_REQUEST_NULL)
      check(transport, MPI_Test(&requests[k], &done, MPI_STATUS_IGNORE));
    all &= done != 0;
  }
  return all && !transport->broken;
}

static void take_turn(Transport *transport, Reduction *r)
{
  r->open = team_turn(&r->team, r->member, r->turns++, &r->turn);
  const int peer = r->open ? transport->address[r->turn.peer] : 0;
  if (r->open && r->turn.receives)
    check(transport, MPI_Irecv(r->turn.takes_total ? r->values : r->other, r->count, MPI_DOUBLE, peer, r->tag,
                               transport->comm, &r->requests[0]));
  if (r->open && r->turn.sends)
    check(transport, MPI_Isend(r->values, r->count, MPI_DOUBLE, peer, r->tag, transport->comm, &r->requests[1]));
}

static void begin(Transport *transport, Reduction *r, Team team, EsrReduction reduction, const double *values,
                  int count)
{
  *r = (Reduction){team,
                   reduction,
                   count,
                   r == &transport->sum ? TAG_SUM : TAG_REDUCE,
                   team_place(&team, transport->rank),
                   .requests = {MPI_REQUEST_NULL, MPI_REQUEST_NULL}};
  for (int k = 0; k < count; k++)
    r->values[k] = values[k];
  if (!transport->broken)
    take_turn(transport, r);
}

static void advance(Transport *transport, Reduction *r)
{
  while (r->open && all_done(transport, r->requests, 2)) {
    if (r->turn.receives && !r->turn.takes_total)
      reduction_combine(r->reduction, r->values, r->other, r->count);
    take_turn(transport, r);
  }
}

static bool complete(Transport *transport, Reduction *r, double *values, int count)
{
  while (r->open) {
    advance(transport, &transport->blocking);
    advance(transport, &transport->sum);
  }
  for (int k = 0; k < count; k++)
    values[k] = r->values[k];
  return !transport->broken;
}

bool transport_exchange_finish(Transport *transport)
{
  while (!all_done(transport, transport->requests, transport->request_count) && !transport->broken)
    advance(transport, &transport->sum);
  transport->request_count = 0;
  return !transport->broken;
}

bool transport_reduce(Transport *transport, Team team, EsrReduction reduction, double *values, int count)
{
  begin(transport, &transport->blocking, team, reduction, values, count);
  return complete(transport, &transport->blocking, values, count);
}

bool transport_sum_start(Transport *transport, const double *values, int count)
{
  begin(transport, &transport->sum, team_of(NULL, transport->ranks, 1), ESR_SUM, values, count);
  return !transport->broken;
}

bool transport_sum_finish(Transport *transport, double *sums, int count)
{
  return complete(transport, &transport->sum, sums, count);
}

typedef struct Arrival {
  struct Arrival *next;
  EsrMessage message;
} Arrival;

/* Receives one waiting message, if there is any, into its place in the sorted list. */
static int receive_any(Transport *transport, int tag, const int *rank_at, Arrival **list)
{
  MPI_Status status;
  int waiting = 0, count = 0;
  if (!check(transport, MPI_Iprobe(MPI_ANY_SOURCE, tag, transport->comm, &waiting, &status)) || !waiting)
    return 0;
  MPI_Get_count(&status, MPI_INT32_T, &count);
  while (*list && (*list)->message.peer < rank_at[status.MPI_SOURCE])
    list = &(*list)->next;
  Arrival *arrival = POOL_NEW(transport->inbox, Arrival, 1);
  *arrival = (Arrival){*list,
                       {.peer = rank_at[status.MPI_SOURCE],
                        .data = POOL_NEW(transport->inbox, int32_t, count),
                        .bytes = (size_t)count * sizeof(int32_t)}};
  *list = arrival;
  return check(transport, MPI_Recv(arrival->message.data, count, MPI_INT32_T, status.MPI_SOURCE, tag, transport->comm,
                                   MPI_STATUS_IGNORE));
}

/* Hoefler, Siebert and Lumsdaine's NBX: listen until a barrier shows that all synchronous sends are done. */
bool transport_post(Transport *transport, const EsrMessage *sends, int send_count, const EsrMessage **received,
                    int *count)
{
  const int tag = TAG_POST + transport->posts++ % 2;
  int processes = 0;
  MPI_Comm_size(transport->comm, &processes);
  pool_destroy(transport->inbox);
  transport->inbox = pool_child(transport->pool);
  int *rank_at = POOL_NEW(transport->inbox, int, processes);
  for (int rank = 0; rank < transport->ranks && !transport->broken; rank++)
    rank_at[transport->address[rank]] = rank;
  for (int k = 0; k < send_count && !transport->broken; k++)
    check(transport, MPI_Issend(sends[k].data, (int)(sends[k].bytes / sizeof(int32_t)), MPI_INT32_T,
                                transport->address[sends[k].peer], tag, transport->comm, next_request(transport)));
  Arrival *list = NULL;
  *count = 0;
  for (bool sent = false; !transport->broken && (!sent || transport->blocking.open);) {
    *count += receive_any(transport, tag, rank_at, &list);
    advance(transport, &transport->blocking);
    if (!sent && all_done(transport, transport->requests, transport->request_count)) {
      sent = true;
      begin(transport, &transport->blocking, team_of(NULL, transport->ranks, 1), ESR_SUM, NULL, 0);
    }
  }
  transport->request_count = 0;
  EsrMessage *messages = POOL_NEW(transport->inbox, EsrMessage, *count);
  for (*received = messages; list && !transport->broken; list = list->next)
    *messages++ = list->message;
  return !transport->broken;
}
