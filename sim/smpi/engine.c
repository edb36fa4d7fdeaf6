#include "smpi/engine.h"

#include "base/progress.h"
#include "methods/solver.h"
#include "platform/links.h"
#include "platform/message_cost.h"
#include "smpi/abort_handler.h"
#include "smpi/simgrid.h"
#include "smpi/xml_platform.h"

#include <simgrid/actor.h>
#include <simgrid/barrier.h>
#include <simgrid/engine.h>
#include <simgrid/host.h>
#include <simgrid/link.h>
#include <simgrid/semaphore.h>
#include <smpi/smpi.h>
#include <xbt/xbt_os_time.h>

enum { LEAST_FILLER_BYTES = 1 << 18 };

/* A second MPI process on a rank's host, which takes the turns of its open sums. */
typedef struct {
  sg_sem_t asked, done;
  double *values;
  int count;
  bool open; /* if it is asked while none is, it ends */
} Agent;

typedef struct {
  Network *network;
  GPtrArray *hosts; /* the nodes; and where ranks share their adapters, one more for each of those */
  GPtrArray *links; /* by the platform's numbers; or, where SimGrid routes, in the order in which they were asked for */
  GHashTable *link_numbers; /* of those */
  bool asks_back;           /* under the model with acknowledgements, SimGrid asks for each route and then for theirs */
  GArray *numbers;
  GPtrArray *route;
  int processes; /* the ranks, and then their agents if the method needs them */
  sg_actor_t *actors;
  Agent *agents;
  int runs;
  RankBody body;
  void *data;
  char *filler; /* bytes to send from, and as many to receive into */
  size_t filler_bytes;
} Smpi;

static size_t find_route(void *self, size_t from, size_t to, sg_link_t **links)
{
  Smpi *smpi = self;
  const Platform *platform = smpi->network->scenario->platform;
  Routes *pinned = smpi->asks_back ? NULL : smpi->network->pinned;
  smpi->asks_back = platform->smpi_model && !smpi->asks_back;
  links_between(platform, smpi->network->router, pinned, (int32_t)from, (int32_t)to, smpi->numbers);
  g_ptr_array_set_size(smpi->route, 0);
  for (guint k = 0; k < smpi->numbers->len; k++)
    g_ptr_array_add(smpi->route, smpi->links->pdata[g_array_index(smpi->numbers, int32_t, k)]);
  *links = (sg_link_t *)smpi->route->pdata;
  return smpi->route->len;
}

static double latency_factor(void *self, double bytes, bool inside_node, double latency)
{
  const MessageCost cost =
      message_cost(((const Smpi *)self)->network->scenario->platform, inside_node, bytes - ENVELOPE_BYTES);
  return cost.latency_factor + (cost.delay > 0 ? cost.delay / latency : 0);
}

/* SimGrid knows hosts and links by their numbers. */
static void build_graph(Smpi *smpi)
{
  const Platform *platform = smpi->network->scenario->platform;
  s4u_begin_zone(find_route, smpi);
  char name[16];
  for (int32_t node = 0; node < platform->nodes; node++) {
    g_snprintf(name, sizeof name, "%d", node);
    g_ptr_array_add(smpi->hosts, s4u_add_host(name, platform->node.speed));
  }
  const bool shares_adapters = platform->messaging.gap > 0 && scenario_shares_nodes(smpi->network->scenario);
  for (int32_t node = 0; shares_adapters && node < platform->nodes; node++) {
    g_snprintf(name, sizeof name, "a%d", node);
    g_ptr_array_add(smpi->hosts, s4u_add_host(name, 1e9));
  }
  if (platform->messaging.between.count + platform->messaging.inside.count > 0)
    s4u_scale_latencies(latency_factor, smpi);
  for (int32_t link = 0; link < links_count(platform); link++) {
    const Wire wire = links_wire(platform, (Damage){0}, link);
    g_snprintf(name, sizeof name, "%d", link);
    g_ptr_array_add(smpi->links, s4u_add_link(name, wire.bandwidth, wire.latency));
  }
  s4u_seal_zone();
}

/* SMPI reads the thread's CPU clock around every MPI call, although it is told not to use the result. That system call
 * is a quarter of a simulation's time, so these stand in for SimGrid's own. */
void xbt_os_threadtimer_start(xbt_os_timer_t timer)
{
  (void)timer;
}

void xbt_os_threadtimer_stop(xbt_os_timer_t timer)
{
  (void)timer;
}

static void start_simgrid(const Scenario *scenario, int processes)
{
  const Platform *platform = scenario->platform;
  /* A guarded stack takes two of a process's 65,530 mappings. SimGrid touches all of an unguarded one. */
  const bool guarded = processes <= 20000;
  /* With these a message takes latency + (bytes + 16) / bandwidth, and nothing else takes time. */
  const char *options[] = {
      "esrsim",
      "--log=root.thresh:error",
      "--log=root.fmt:%m%n",
      "--log=no_loc",
      platform->smpi_model ? "--cfg=network/model:SMPI" : "--cfg=network/model:CM02",
      platform->smpi_model ? "--cfg=network/crosstraffic:1" : "--cfg=network/crosstraffic:0",
      platform->smpi_model ? "--cfg=network/TCP-gamma:4194304" : "--cfg=network/TCP-gamma:1e15",
      "--cfg=network/optim:Full", /* the lazy update misses links, which then carry more than they can */
      s4u_precision_option(),
      "--cfg=smpi/simulate-computation:no",
      "--cfg=smpi/send-is-detached-thresh:0",
      "--cfg=smpi/privatization:no",
      guarded ? "--cfg=contexts/stack-size:256" : "--cfg=contexts/stack-size:96",
      guarded ? "--cfg=contexts/guard-size:1" : "--cfg=contexts/guard-size:0",
      NULL};
  static char *arguments[G_N_ELEMENTS(options)];
  int count = 0;
  for (; options[count]; count++)
    arguments[count] = g_strdup(options[count]);
  smpi_init_options();
  simgrid_init(&count, arguments);
  abort_handler_install();
}

static void *start(Network *network, GError **error)
{
  static Smpi smpi;
  const Scenario *scenario = network->scenario;
  g_assert(!smpi.network);
  const int agents = scenario->settings.method->lag > 0 ? scenario->ranks : 0;
  smpi = (Smpi){.network = network,
                .hosts = g_ptr_array_new(),
                .links = g_ptr_array_new(),
                .link_numbers = g_hash_table_new(NULL, NULL),
                .numbers = g_array_new(FALSE, FALSE, sizeof(int32_t)),
                .route = g_ptr_array_new(),
                .processes = scenario->ranks + agents,
                .actors = g_new(sg_actor_t, (size_t)(scenario->ranks + agents)),
                .agents = g_new(Agent, (size_t)agents)};
  start_simgrid(scenario, smpi.processes);
  if (!scenario->platform->xml)
    build_graph(&smpi);
  else if (!xml_platform_load(scenario, smpi.hosts, error))
    return NULL;
  SMPI_init();
  return &smpi;
}

static void follow_cables(const Smpi *smpi, Damage damage)
{
  const Graph *graph = smpi->network->router->graph;
  const Damage was = smpi->network->router->damage;
  for (int32_t hop = 0; hop < 2 * graph_cable_count(graph); hop++) {
    const Wire wire = cable_wire(graph, damage, hop / 2);
    sg_link_t link = smpi->links->pdata[hop];
    if (cable_works(graph, damage, hop / 2) != cable_works(graph, was, hop / 2))
      s4u_switch_link(link, cable_works(graph, damage, hop / 2));
    if (sg_link_get_bandwidth(link) != wire.bandwidth) {
      sg_link_set_bandwidth(link, wire.bandwidth);
      sg_link_set_latency(link, wire.latency);
    }
  }
}

/* SMPI deadlocks if a live rank's host goes off, so ranks move first. */
static void follow(void *self, const Cluster *cluster)
{
  const Smpi *smpi = self;
  const Network *network = smpi->network;
  sg_host_t *hosts = (sg_host_t *)smpi->hosts->pdata;
  const int32_t nodes = network->scenario->platform->nodes;
  for (int32_t node = 0; node < nodes; node++)
    if (!cluster->damage.vertex_down[node] && !sg_host_is_on(hosts[node]))
      sg_host_turn_on(hosts[node]);
  for (int process = 0; process < smpi->processes; process++) {
    const int rank = process % network->scenario->ranks;
    if (network->node_of[rank] != cluster->host[rank])
      sg_actor_set_host(smpi->actors[process], hosts[cluster->host[rank]]);
  }
  for (int32_t node = 0; node < nodes; node++)
    if (cluster->damage.vertex_down[node] && sg_host_is_on(hosts[node]))
      sg_host_turn_off(hosts[node]);
  follow_cables(smpi, cluster->damage);
}

static double now(void *self)
{
  (void)self;
  return simgrid_get_clock();
}

static void *new_barrier(unsigned ranks)
{
  return sg_barrier_init(ranks);
}

static void wait_at_barrier(void *self, void *barrier)
{
  (void)self;
  sg_barrier_wait(barrier);
}

static void free_barrier(void *barrier)
{
  sg_barrier_destroy(barrier);
}

/* Messages under way may still use a smaller filler, so none is ever freed. Doubling keeps their sum small. */
static void *buffer_for(Smpi *smpi, const EsrMessage *message, bool receiving)
{
  if (message->data)
    return message->data;
  if (!smpi->filler || message->bytes > smpi->filler_bytes) {
    smpi->filler_bytes = MAX(2 * message->bytes, LEAST_FILLER_BYTES);
    smpi->filler = g_malloc0(2 * smpi->filler_bytes);
  }
  return smpi->filler + (receiving ? smpi->filler_bytes : 0);
}

static void work(void *self, int rank, WorkTime time, Resource resource)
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
  const int count = posting->send_count + posting->receive_count;
  g_autofree MPI_Request *requests = g_new(MPI_Request, (size_t)count);
  MPI_Request *request = requests;
  for (const EsrMessage *in = posting->receives; in < posting->receives + posting->receive_count; in++)
    MPI_Irecv(buffer_for(smpi, in, true), (int)in->bytes, MPI_BYTE, first + in->peer, 0, MPI_COMM_WORLD, request++);
  for (const EsrMessage *out = posting->sends; out < posting->sends + posting->send_count; out++)
    MPI_Isend(buffer_for(smpi, out, false), (int)out->bytes, MPI_BYTE, first + out->peer, 0, MPI_COMM_WORLD, request++);
  if (posting->meanwhile.alone + posting->meanwhile.shared > 0)
    work(smpi, rank, posting->meanwhile, RESOURCE_PROCESSOR);
  for (int k = 0; k < count; k++) /* MPI_Waitall is quadratic in SMPI */
    MPI_Wait(&requests[k], MPI_STATUS_IGNORE);
}

static void exchange(void *self, int rank, const Posting *posting)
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
    const WorkTime posting = network_posting_time(smpi->network, rank, &out, turn.sends);
    if (posting.alone + posting.shared > 0)
      work(smpi, rank, posting, RESOURCE_ADAPTER);
    transfer(smpi, first, rank, &(Posting){&out, &in, turn.sends, .receive_count = turn.receives});
    if (turn.receives && !turn.takes_total)
      reduction_combine(reduction, values, other, count);
    progress_tick();
  }
}

static void reduce(void *self, const Team *team, int rank, EsrReduction reduction, double *values, int count)
{
  take_turns(self, 0, team, rank, reduction, values, count);
}

static void sum_start(void *self, int rank, double *values, int count)
{
  Agent *agent = &((const Smpi *)self)->agents[rank];
  *agent = (Agent){agent->asked, agent->done, values, count, true};
  sg_sem_release(agent->asked);
}

static void sum_finish(void *self, int rank)
{
  const Smpi *smpi = self;
  if (!smpi->agents || !smpi->agents[rank].open)
    return;
  sg_sem_acquire(smpi->agents[rank].done);
  smpi->agents[rank].open = false;
}

static void serve(Smpi *smpi, int rank)
{
  const Team all = network_team(smpi->network, NULL);
  const Agent *agent = &smpi->agents[rank];
  double filler[ESR_MAX_REDUCED] = {0};
  for (sg_sem_acquire(agent->asked); agent->open; sg_sem_acquire(agent->asked)) {
    take_turns(smpi, all.size, &all, rank, ESR_SUM, agent->values ? agent->values : filler, agent->count);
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

static void run(void *self, RankBody body, void *data)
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

typedef struct {
  const Smpi *smpi;
  GArray *links;
} Listing;

static void add_link(void *data, sg_link_t link)
{
  const Listing *listing = data;
  const Smpi *smpi = listing->smpi;
  if (!g_hash_table_contains(smpi->link_numbers, link)) {
    g_hash_table_insert(smpi->link_numbers, link,
                        GUINT_TO_POINTER(smpi->links->len)); // NOLINT(performance-no-int-to-ptr)
    g_ptr_array_add(smpi->links, link);
  }
  const Link found = {GPOINTER_TO_INT(g_hash_table_lookup(smpi->link_numbers, link)), sg_link_get_bandwidth(link),
                      !sg_link_is_shared(link)};
  g_array_append_val(listing->links, found);
}

static double foreign_route(void *self, int32_t from, int32_t to, GArray *links)
{
  const Smpi *smpi = self;
  return s4u_route(smpi->hosts->pdata[from], smpi->hosts->pdata[to], add_link, &(Listing){smpi, links});
}

static const char *foreign_link(void *self, int32_t link)
{
  return sg_link_get_name(((const Smpi *)self)->links->pdata[link]);
}

static const char *foreign_node(void *self, int32_t node, double *speed)
{
  sg_host_t host = ((const Smpi *)self)->hosts->pdata[node];
  *speed = sg_host_get_speed(host);
  return sg_host_get_name(host);
}

const Engine engine_smpi = {.name = "smpi",
                            .start = start,
                            .run = run,
                            .clock = now,
                            .follow = follow,
                            .barrier_new = new_barrier,
                            .barrier_wait = wait_at_barrier,
                            .barrier_free = free_barrier,
                            .exchange = exchange,
                            .reduce = reduce,
                            .sum_start = sum_start,
                            .sum_finish = sum_finish,
                            .work = work,
                            .foreign_route = foreign_route,
                            .foreign_link = foreign_link,
                            .foreign_node = foreign_node};
