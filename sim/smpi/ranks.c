#include "smpi/ranks.h"

#include "base/progress_bar.h"
#include "platform/message_cost.h"
#include "smpi/simgrid.h"

#include <simgrid/actor.h>
#include <simgrid/engine.h>
#include <simgrid/host.h>
#include <simgrid/semaphore.h>
#include <smpi/smpi.h>

enum { LEAST_FILLER_BYTES = 1 << 18 };

/* Messages under way may still use a smaller filler, so none is ever freed. Doubling keeps their sum small. */
static void *buffer_for(Smpi *smpi, const EsrMessage *message, bool receiving)
{
  if (message->data)
    return message->data;
  /* SMPI copies nothing from or into its shared memory, unless the message is eager. */
  if (message->bytes > LEAST_FILLER_BYTES &&
      !message_is_eager(smpi->network->scenario->platform, (double)message->bytes)) {
    if (!smpi->shared)
      smpi->shared = SMPI_SHARED_MALLOC(LEAST_FILLER_BYTES);
    return smpi->shared;
  }
  if (!smpi->filler || message->bytes > smpi->filler_bytes) {
    smpi->filler_bytes = MAX(2 * message->bytes, LEAST_FILLER_BYTES);
    smpi->filler = g_malloc0(2 * smpi->filler_bytes);
  }
  return smpi->filler + (receiving ? smpi->filler_bytes : 0);
}

void ranks_work(void *self, int rank, WorkTime time, Resource resource)
{
  const Smpi *smpi = self;
  sg_actor_sleep_for(time.alone);
  if (time.shared == 0)
    return;
  const int32_t nodes = smpi->network->scenario->platform->nodes;
  sg_host_t host = smpi->hosts->pdata[smpi->network->node_of[rank] + (resource == RESOURCE_ADAPTER ? nodes : 0)];
  s4u_execute(host, time.shared * sg_host_get_speed(host));
}

/* Among the processes from `first` on. */
static void transfer(Smpi *smpi, int first, int rank, const Posting *posting)
{
  const int count = posting->send_count + posting->receive_count, origin = first + posting->origin;
  g_autofree MPI_Request *requests = g_new(MPI_Request, (size_t)count);
  MPI_Request *request = requests;
  for (const EsrMessage *in = posting->receives; in < posting->receives + posting->receive_count; in++)
    MPI_Irecv(buffer_for(smpi, in, true), (int)in->bytes, MPI_BYTE, origin + in->peer, 0, MPI_COMM_WORLD, request++);
  for (const EsrMessage *out = posting->sends; out < posting->sends + posting->send_count; out++)
    MPI_Isend(buffer_for(smpi, out, false), (int)out->bytes, MPI_BYTE, origin + out->peer, 0, MPI_COMM_WORLD,
              request++);
  if (posting->meanwhile.alone + posting->meanwhile.shared > 0)
    ranks_work(smpi, rank, posting->meanwhile, RESOURCE_PROCESSOR);
  for (int k = 0; k < count; k++) /* MPI_Waitall is quadratic in SMPI */
    MPI_Wait(&requests[k], MPI_STATUS_IGNORE);
}

void ranks_exchange(void *self, int rank, const Posting *posting)
{
  transfer(self, 0, rank, posting);
}

/* SMPI's own allreduce would need a communicator for each set of lost ranks, and sends messages to itself. */
static void take_turns(Smpi *smpi, int first, const Team *team, int rank, EsrReduction reduction, double *values,
                       int count)
{
  double other[ESR_MAX_REDUCED] = {0};
  const size_t bytes = (size_t)count * sizeof *values;
  Turn turn = {0};
  for (int member = team_place(team, rank), number = 0; team_turn(team, member, number, &turn); number++) {
    const EsrMessage out = {.peer = turn.peer, .data = values, .bytes = bytes};
    const EsrMessage in = {.peer = turn.peer, .data = turn.takes_total ? values : other, .bytes = bytes};
    const WorkTime posting = network_turn_time(smpi->network, rank, turn, network_clock(smpi->network));
    if (posting.alone + posting.shared > 0)
      ranks_work(smpi, rank, posting, RESOURCE_ADAPTER);
    transfer(smpi, first, rank, &(Posting){&out, &in, turn.sends, .receive_count = turn.receives});
    if (turn.receives && !turn.takes_total)
      reduction_combine(reduction, values, other, count);
    progress_tick();
  }
}

void ranks_reduce(void *self, const Team *team, int rank, EsrReduction reduction, double *values, int count)
{
  take_turns(self, 0, team, rank, reduction, values, count);
}

void ranks_sum_start(void *self, int rank, double *values, int count)
{
  Agent *agent = &((const Smpi *)self)->agents[rank];
  *agent = (Agent){agent->asked, agent->done, values, count, true};
  sg_sem_release(agent->asked);
}

void ranks_sum_finish(void *self, int rank)
{
  const Smpi *smpi = self;
  if (!smpi->agents || !smpi->agents[rank].open)
    return;
  sg_sem_acquire(smpi->agents[rank].done);
  smpi->agents[rank].open = false;
}

static void serve(Smpi *smpi, int rank)
{
  const Agent *agent = &smpi->agents[rank];
  double filler[ESR_MAX_OPEN] = {0};
  for (sg_sem_acquire(agent->asked); agent->open; sg_sem_acquire(agent->asked)) {
    const Team all = network_team(smpi->network, NULL);
    take_turns(smpi, smpi->network->scenario->ranks, &all, rank, ESR_SUM, agent->values ? agent->values : filler,
               agent->count);
    sg_sem_release(agent->done);
  }
}

static void process_main(void *self, int process)
{
  Smpi *smpi = self;
  const int ranks = smpi->network->scenario->ranks;
  MPI_Init(NULL, NULL);
  if (process >= ranks)
    serve(smpi, process - ranks);
  else
    smpi->body(smpi->data, process);
  if (process < ranks && smpi->agents)
    sg_sem_release(smpi->agents[process].asked);
  MPI_Finalize();
  smpi->actors[process] = NULL;
}

void ranks_run(void *self, RankBody body, void *data)
{
  Smpi *smpi = self;
  const int ranks = smpi->network->scenario->ranks;
  g_autofree char *instance = g_strdup_printf("run-%d", smpi->runs++);
  smpi->body = body;
  smpi->data = data;
  for (int rank = 0; smpi->agents && rank < ranks; rank++)
    smpi->agents[rank] = (Agent){sg_sem_init(0), .done = sg_sem_init(0)};
  SMPI_app_instance_register(instance, NULL, smpi->processes);
  for (int process = 0; process < smpi->processes; process++)
    smpi->actors[process] = s4u_start_rank(smpi->hosts->pdata[smpi->network->node_of[process % ranks]], instance,
                                           process, process_main, smpi);
  simgrid_run();
  for (int process = 0; process < smpi->processes; process++)
    if (smpi->actors[process])
      abort(); /* a deadlock, which the abort handler reports */
  for (int rank = 0; smpi->agents && rank < ranks; rank++) {
    sg_sem_destroy(smpi->agents[rank].asked);
    sg_sem_destroy(smpi->agents[rank].done);
  }
}
