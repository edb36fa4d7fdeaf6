#include "smpi/engine.h"

#include "methods/method_common.h"
#include "platform/link_numbering.h"
#include "platform/message_cost.h"
#include "smpi/abort_handler.h"
#include "smpi/ranks.h"
#include "smpi/simgrid.h"
#include "smpi/xml_platform.h"

#include <simgrid/actor.h>
#include <simgrid/barrier.h>
#include <simgrid/engine.h>
#include <simgrid/host.h>
#include <simgrid/link.h>
#include <smpi/smpi.h>
#include <xbt/xbt_os_time.h>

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
  /* SMPI's thresholds are the first size that waits for its receiver. */
  const double waiting = platform->messaging.eager_limit + message_is_eager(platform, 0);
  g_autofree char *detached = g_strdup_printf("--cfg=smpi/send-is-detached-thresh:%.0f", waiting);
  g_autofree char *eager = g_strdup_printf("--cfg=smpi/async-small-thresh:%.0f", waiting);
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
      detached,
      eager,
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
  const int agents = scenario->ranks > 0 && scenario->settings.method->lag > 0 ? scenario->ranks : 0;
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

/* SMPI deadlocks if a live rank's host goes off, so ranks move first. Under rebalancing they end there instead. */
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
  for (int32_t node = 0; node < nodes && network->scenario->replacement != REPLACE_REBALANCE; node++)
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
                            .run = ranks_run,
                            .clock = now,
                            .follow = follow,
                            .barrier_new = new_barrier,
                            .barrier_wait = wait_at_barrier,
                            .barrier_free = free_barrier,
                            .exchange = ranks_exchange,
                            .reduce = ranks_reduce,
                            .sum_start = ranks_sum_start,
                            .sum_finish = ranks_sum_finish,
                            .work = ranks_work,
                            .foreign_route = foreign_route,
                            .foreign_link = foreign_link,
                            .foreign_node = foreign_node};
