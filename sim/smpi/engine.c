#include "engine/network.h"

#include "base/array.h"
#include "base/files.h"
#include "platform/balance.h"
#include "platform/links.h"
#include "platform/message_cost.h"
#include "platform/xml.h"
#include "runtime/sort.h"
#include "smpi/abort_handler.h"
#include "step/reduction.h"

#include <simgrid/actor.h>
#include <simgrid/barrier.h>
#include <simgrid/engine.h>
#include <simgrid/host.h>
#include <simgrid/link.h>
#include <smpi/smpi.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xbt/xbt_os_time.h>

enum { TAG_EXCHANGE, TAG_REDUCE };
enum { LEAST_FILLER_BYTES = 1 << 18 };
#define MEMORY_LINK "the memory of node:%d"

struct Network {
  const Scenario *scenario;
  GPtrArray *hosts;
  sg_link_t *links;
  Router *router;     /* has the damage that SimGrid has been told of */
  GHashTable *pinned; /* routes that stand in for the router's, each with the number of messages that are to take it */
  int32_t *node_of;   /* for each rank */
  GArray *numbers;
  GPtrArray *route;
  sg_actor_t *actors;
  int runs;
  void (*body)(void *data, int rank);
  void *data;
  char *filler; /* bytes to send from, and as many to receive into */
  size_t filler_bytes;
};

/* SimGrid tells only the two hosts of a message, so its sender pins the route until it has arrived. */
static void pin(Network *network, Routes *routes, int32_t from, int32_t to, int change)
{
  Route *route = routes ? routes_find(routes, from, to) : NULL;
  const int messages = route ? GPOINTER_TO_INT(g_hash_table_lookup(network->pinned, route)) + change : 0;
  if (messages > 0)
    g_hash_table_replace(network->pinned, route, GINT_TO_POINTER(messages)); // NOLINT(performance-no-int-to-ptr)
  else if (route)
    g_hash_table_remove(network->pinned, route);
}

static const Route *route_between(const Network *network, int32_t from, int32_t to)
{
  gpointer pinned = NULL;
  g_hash_table_lookup_extended(network->pinned, &(Route){.from = from, .to = to}, &pinned, NULL);
  return pinned ? pinned : router_route(network->router, from, to);
}

static size_t find_route(void *data, size_t from, size_t to, sg_link_t **links)
{
  Network *network = data;
  const Platform *platform = network->scenario->platform;
  g_array_set_size(network->numbers, 0);
  if (from == to)
    g_array_append_val(network->numbers, (int32_t){links_memory(platform, (int32_t)from)});
  else
    links_on_route(platform, network->router->damage, route_between(network, (int32_t)from, (int32_t)to),
                   network->numbers);
  g_ptr_array_set_size(network->route, 0);
  for (guint k = 0; k < network->numbers->len; k++)
    g_ptr_array_add(network->route, network->links[g_array_index(network->numbers, int32_t, k)]);
  *links = (sg_link_t *)network->route->pdata;
  return network->route->len;
}

/* SimGrid knows hosts and links by their numbers. */
static void build_graph(Network *network)
{
  const Platform *platform = network->scenario->platform;
  network->links = g_new(sg_link_t, (size_t)links_count(platform));
  s4u_begin_zone(find_route, network);
  char name[16];
  for (int32_t node = 0; node < platform->nodes; node++) {
    g_snprintf(name, sizeof name, "%d", node);
    g_ptr_array_add(network->hosts, s4u_add_host(name, platform->speed));
  }
  for (int32_t link = 0; link < links_count(platform); link++) {
    const Wire wire = links_wire(platform, (Damage){0}, link);
    g_snprintf(name, sizeof name, "%d", link);
    network->links[link] = s4u_add_link(name, wire.bandwidth, wire.latency);
  }
  s4u_seal_zone();
}

static void add_host(void *hosts, sg_host_t host)
{
  if (sg_host_get_speed(host) > 0)
    g_ptr_array_add(hosts, host);
}

/* Where ranks may share a node, and the file has no word on their messages. */
static bool lacks_memory_links(const Scenario *scenario)
{
  return !scenario->platform->has_loopbacks &&
         (scenario->ranks_per_node > 1 || scenario->replacement == REPLACE_SHRINK);
}

/* No link can be added once a file is read, so these go into a zone around all others. Line numbers stay. */
static char *add_memory_links(const Platform *platform)
{
  GString *xml = g_string_new(platform->xml);
  g_autoptr(GString) links = g_string_new("");
  for (int32_t node = 0; node < platform->nodes; node++) {
    const Wire wire = links_wire(platform, (Damage){0}, links_memory(platform, node));
    g_string_append_printf(links, "<link id=\"" MEMORY_LINK "\" latency=\"%.15gs\" bandwidth=\"%.15gBps\"/>", node,
                           wire.latency, wire.bandwidth);
  }
  g_string_replace(xml, XML_ROOT, XML_ROOT "<zone id=\"all of the file\" routing=\"Full\">", 1);
  g_string_replace(xml, "</platform>", g_string_append(links, "</zone></platform>")->str, 1);
  return g_string_free(xml, FALSE);
}

static bool load_xml(Network *network, GError **error)
{
  const Platform *platform = network->scenario->platform;
  const int file = memfd_create("platform", MFD_CLOEXEC);
  g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", file);
  g_autofree char *extended = lacks_memory_links(network->scenario) ? add_memory_links(platform) : NULL;
  if (!file_write(path, extended ? extended : platform->xml, error))
    return false;
  abort_handler_blame(platform->origin);
  g_autofree char *complaint = s4u_load_xml(path, add_host, network->hosts);
  close(file);
  if (complaint) {
    g_autoptr(GString) cause = g_string_new_len(complaint, (gssize)strcspn(complaint, "\n"));
    g_string_replace(cause, path, platform->origin, 0);
    return BAD_INPUT(error, "%s: SimGrid cannot use this platform: %s", platform->origin, cause->str);
  }
  if ((int32_t)network->hosts->len < platform->nodes)
    return BAD_INPUT(error, "%s: SimGrid finds %u hosts here, but the file lists %d", platform->origin,
                     network->hosts->len, platform->nodes);
  for (int32_t node = 0; extended && node < platform->nodes; node++) {
    g_autofree char *name = g_strdup_printf(MEMORY_LINK, node);
    s4u_set_loopback(network->hosts->pdata[node], sg_link_by_name(name));
  }
  return true;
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

static void start_engine(const Scenario *scenario)
{
  const Platform *platform = scenario->platform;
  /* A guarded stack takes two of a process's 65,530 mappings. SimGrid touches all of an unguarded one. */
  const bool guarded = scenario->ranks <= 20000;
  /* With these a message takes latency + (bytes + 16) / bandwidth, and nothing else takes time. */
  const char *options[] = {"esrsim",
                           "--log=root.thresh:error",
                           "--log=root.fmt:%m%n",
                           "--log=no_loc",
                           platform->smpi_model ? "--cfg=network/model:SMPI" : "--cfg=network/model:CM02",
                           platform->smpi_model ? "--cfg=network/crosstraffic:1" : "--cfg=network/crosstraffic:0",
                           platform->smpi_model ? "--cfg=network/TCP-gamma:4194304" : "--cfg=network/TCP-gamma:1e15",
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

Network *network_create(const Scenario *scenario, GError **error)
{
  static Network network;
  g_assert(!network.scenario);
  network = (Network){.scenario = scenario,
                      .hosts = g_ptr_array_new(),
                      .router = router_create(scenario->platform->graph, scenario->platform->routing),
                      .pinned = g_hash_table_new(route_hash, route_same_pair),
                      .node_of = g_new(int32_t, (size_t)scenario->ranks),
                      .numbers = g_array_new(FALSE, FALSE, sizeof(int32_t)),
                      .route = g_ptr_array_new(),
                      .actors = g_new(sg_actor_t, (size_t)scenario->ranks)};
  for (int rank = 0; rank < scenario->ranks; rank++)
    network.node_of[rank] = scenario_home(scenario, rank);
  start_engine(scenario);
  if (!scenario->platform->xml)
    build_graph(&network);
  else if (!load_xml(&network, error))
    return NULL;
  SMPI_init();
  return &network;
}

static void rank_main(void *data, int rank)
{
  const Network *network = data;
  MPI_Init(NULL, NULL);
  network->body(network->data, rank);
  MPI_Finalize();
  network->actors[rank] = NULL;
}

void network_run(Network *network, void (*body)(void *data, int rank), void *data)
{
  const Scenario *scenario = network->scenario;
  g_autofree char *instance = g_strdup_printf("run-%d", network->runs++);
  network->body = body;
  network->data = data;
  SMPI_app_instance_register(instance, NULL, scenario->ranks);
  for (int rank = 0; rank < scenario->ranks; rank++)
    network->actors[rank] =
        s4u_start_rank(network->hosts->pdata[network->node_of[rank]], instance, rank, rank_main, network);
  simgrid_run();
  for (int rank = 0; rank < scenario->ranks; rank++)
    if (network->actors[rank])
      abort(); /* a deadlock, which the abort handler reports */
}

static void follow_cables(Network *network, const Cluster *cluster)
{
  const Graph *graph = network->router->graph;
  const Damage was = network->router->damage, now = cluster->damage;
  for (int32_t hop = 0; hop < 2 * graph_cable_count(graph); hop++) {
    const Wire wire = cable_wire(graph, now, hop / 2);
    if (cable_works(graph, now, hop / 2) != cable_works(graph, was, hop / 2))
      s4u_switch_link(network->links[hop], cable_works(graph, now, hop / 2));
    if (sg_link_get_bandwidth(network->links[hop]) != wire.bandwidth) {
      sg_link_set_bandwidth(network->links[hop], wire.bandwidth);
      sg_link_set_latency(network->links[hop], wire.latency);
    }
  }
  router_set_damage(network->router, now);
}

/* SMPI deadlocks if a live rank's host goes off, so ranks move first. */
void network_apply_cluster(Network *network, const Cluster *cluster)
{
  sg_host_t *hosts = (sg_host_t *)network->hosts->pdata;
  const int32_t nodes = network->scenario->platform->nodes;
  for (int32_t node = 0; node < nodes; node++)
    if (!cluster->damage.vertex_down[node] && !sg_host_is_on(hosts[node]))
      sg_host_turn_on(hosts[node]);
  for (int rank = 0; rank < network->scenario->ranks; rank++)
    if (network->node_of[rank] != cluster->host[rank])
      sg_actor_set_host(network->actors[rank], hosts[network->node_of[rank] = cluster->host[rank]]);
  for (int32_t node = 0; node < nodes; node++)
    if (cluster->damage.vertex_down[node] && sg_host_is_on(hosts[node]))
      sg_host_turn_off(hosts[node]);
  follow_cables(network, cluster);
}

double network_clock(void)
{
  return simgrid_get_clock();
}

Barrier *barrier_new(unsigned ranks)
{
  return (Barrier *)sg_barrier_init(ranks);
}

void barrier_wait(Barrier *barrier)
{
  sg_barrier_wait((sg_bar_t)barrier);
}

void barrier_free(Barrier *barrier)
{
  if (barrier)
    sg_barrier_destroy((sg_bar_t)barrier);
}

char *network_link_name(const Network *network, sg_link_t link)
{
  const Platform *platform = network->scenario->platform;
  const char *name = sg_link_get_name(link);
  return platform->xml ? g_strdup(name) : links_name(platform, (int32_t)g_ascii_strtoll(name, NULL, 10));
}

double link_bandwidth(sg_link_t link)
{
  return sg_link_get_bandwidth(link);
}

/* Messages under way may still use a smaller filler, so none is ever freed. Doubling keeps their sum small. */
static void *buffer_for(Network *network, const EsrMessage *message, bool receiving)
{
  if (message->data)
    return message->data;
  if (!network->filler || message->bytes > network->filler_bytes) {
    network->filler_bytes = MAX(2 * message->bytes, LEAST_FILLER_BYTES);
    network->filler = g_malloc0(2 * network->filler_bytes);
  }
  return network->filler + (receiving ? network->filler_bytes : 0);
}

Routes *network_balance(Network *network, const GArray *flows)
{
  if (network->router->routing != ROUTING_BALANCED)
    return NULL;
  g_autoptr(GArray) demands = g_array_new(FALSE, FALSE, sizeof(Demand));
  for (guint k = 0; k < flows->len; k++) {
    const Flow flow = g_array_index(flows, Flow, k);
    const Demand demand = {network->node_of[flow.from], network->node_of[flow.to], (double)flow.bytes + ENVELOPE_BYTES};
    if (demand.from != demand.to)
      g_array_append_val(demands, demand);
  }
  return balance_routes(network->router, demands);
}

void network_exchange(Network *network, Routes *routes, int rank, const EsrMessage *sends, int send_count,
                      const EsrMessage *receives, int receive_count)
{
  g_autofree MPI_Request *requests = g_new(MPI_Request, (size_t)(send_count + receive_count));
  for (int k = 0; k < send_count; k++)
    pin(network, routes, network->node_of[rank], network->node_of[sends[k].peer], 1);
  for (int k = 0; k < receive_count; k++)
    MPI_Irecv(buffer_for(network, &receives[k], true), (int)receives[k].bytes, MPI_BYTE, receives[k].peer, TAG_EXCHANGE,
              MPI_COMM_WORLD, &requests[k]);
  for (int k = 0; k < send_count; k++)
    MPI_Isend(buffer_for(network, &sends[k], false), (int)sends[k].bytes, MPI_BYTE, sends[k].peer, TAG_EXCHANGE,
              MPI_COMM_WORLD, &requests[receive_count + k]);
  for (int k = 0; k < send_count + receive_count; k++) /* MPI_Waitall is quadratic in SMPI */
    MPI_Wait(&requests[k], MPI_STATUS_IGNORE);
  for (int k = 0; k < send_count; k++)
    pin(network, routes, network->node_of[rank], network->node_of[sends[k].peer], -1);
}

static int member_rank(const GArray *members, int member)
{
  return members ? g_array_index(members, int32_t, member) : member;
}

/* SMPI's own allreduce would need a communicator for each set of lost ranks, and sends messages to itself. */
void network_reduce(const Network *network, const GArray *members, int rank, EsrReduction reduction, double *values,
                    int count)
{
  const int size = members ? (int)members->len : network->scenario->ranks, surplus = doubling_surplus(size);
  const int me = members ? lower_bound(ELEMENTS(members, int32_t), size, rank) : rank;
  const int mate = me < 2 * surplus ? member_rank(members, me ^ 1) : -1, place = mate >= 0 ? me / 2 : me - surplus;
  double other[ESR_MAX_REDUCED];
  if (mate >= 0 && me % 2 == 0) {
    MPI_Send(values, count, MPI_DOUBLE, mate, TAG_REDUCE, MPI_COMM_WORLD);
    MPI_Recv(values, count, MPI_DOUBLE, mate, TAG_REDUCE, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return;
  }
  if (mate >= 0) {
    MPI_Recv(other, count, MPI_DOUBLE, mate, TAG_REDUCE, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    reduction_combine(reduction, values, other, count);
  }
  for (int distance = 1; distance < size - surplus; distance *= 2) {
    const int opposite = place ^ distance;
    const int peer = member_rank(members, opposite < surplus ? 2 * opposite + 1 : opposite + surplus);
    MPI_Sendrecv(values, count, MPI_DOUBLE, peer, TAG_REDUCE, other, count, MPI_DOUBLE, peer, TAG_REDUCE,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    reduction_combine(reduction, values, other, count);
  }
  if (mate >= 0)
    MPI_Send(values, count, MPI_DOUBLE, mate, TAG_REDUCE, MPI_COMM_WORLD);
}

void network_work(const Network *network, const Cluster *cluster, int rank, EsrWork work)
{
  const Platform *platform = network->scenario->platform;
  const int32_t node = cluster->host[rank];
  const double speed = sg_host_get_speed(network->hosts->pdata[node]);
  const double computing =
      (work.flops / speed + work.memory_bytes / platform->memory_bandwidth) * cluster->node_factor[node];
  const double waiting = work.storage_bytes / platform->storage_bandwidth;
  /* SimGrid shares a host among its ranks. For a rank alone, sleeping takes as long and costs less to simulate. */
  const bool shared = cluster->load[node] > 1 && computing > 0;
  sg_actor_sleep_for(shared ? waiting : waiting + computing);
  if (shared)
    sg_actor_execute(computing * speed);
}

static void add_link(void *links, sg_link_t link)
{
  g_ptr_array_add(links, link);
}

double network_route(Network *network, Routes *routes, int32_t from, int32_t to, GPtrArray *links)
{
  g_ptr_array_set_size(links, 0);
  pin(network, routes, from, to, 1);
  const double latency = s4u_route(network->hosts->pdata[from], network->hosts->pdata[to], add_link, links);
  pin(network, routes, from, to, -1);
  return latency;
}

bool network_check_route(Network *network, int32_t from, int32_t to, GError **error)
{
  const Platform *platform = network->scenario->platform;
  g_autoptr(GPtrArray) links = g_ptr_array_new();
  return !platform->xml || !isnan(network_route(network, NULL, from, to, links)) ||
         BAD_INPUT(error, "%s: the job needs a route from %s to %s, and there is none", platform->origin,
                   sg_host_get_name(network->hosts->pdata[from]), sg_host_get_name(network->hosts->pdata[to]));
}

double network_end_bandwidth(Network *network, int32_t from, int32_t to)
{
  const Platform *platform = network->scenario->platform;
  if (!platform->xml) {
    const Route *route = router_route(network->router, from, to);
    const Cable *cables = platform->graph->cables.at;
    const int32_t skipped = cables[route->hops[0] / 2].inside;
    return fmin(cables[route->hops[skipped] / 2].wire.bandwidth,
                cables[route->hops[route->length - 1 - skipped] / 2].wire.bandwidth);
  }
  g_autoptr(GPtrArray) links = g_ptr_array_new();
  network_route(network, NULL, from, to, links);
  /* A limiter stands for a whole node, and is no link of the network. */
  for (guint k = 0; k < links->len; k++)
    if (!strstr(sg_link_get_name(links->pdata[k]), "_limiter"))
      return sg_link_get_bandwidth(links->pdata[k]);
  return platform->memory_bandwidth;
}
