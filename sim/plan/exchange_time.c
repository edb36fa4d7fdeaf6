#include "plan/exchange_time.h"

#include "base/array.h"
#include "engine/route_links.h"
#include "platform/message_cost.h"

enum { LISTED_FLOWS = 64 };

typedef struct {
  GArray *sends, *receives;
  double finished;
} RankMessages;

typedef struct {
  Network *network;
  Routes *routes;
  RankMessages *messages;
} Exchange;

static void exchange(void *data, int rank)
{
  const Exchange *all = data;
  RankMessages *own = &all->messages[rank];
  network_exchange(all->network, all->routes, rank,
                   &(Posting){ELEMENTS(own->sends, EsrMessage), ELEMENTS(own->receives, EsrMessage),
                              (int)own->sends->len, .receive_count = (int)own->receives->len});
  own->finished = network_clock(all->network);
}

ExchangeTime exchange_time_measure(const Plan *plan, Network *network, int round, bool extra)
{
  return exchange_time_of_flows(plan_flows(plan, round, extra), network);
}

ExchangeTime exchange_time_of_flows(GArray *flows_taken, Network *network)
{
  const int32_t ranks = network->scenario->ranks;
  ExchangeTime measured = {.flows = flows_taken};
  measured.routes = network_balance(network, measured.flows);
  const Flow *flows = ELEMENTS(measured.flows, Flow);
  g_autofree RankMessages *messages = g_new0(RankMessages, (size_t)ranks);
  for (int32_t rank = 0; rank < ranks; rank++)
    messages[rank] =
        (RankMessages){g_array_new(FALSE, FALSE, sizeof(EsrMessage)), g_array_new(FALSE, FALSE, sizeof(EsrMessage)), 0};
  for (guint k = 0; k < measured.flows->len; k++) {
    g_array_append_val(messages[flows[k].from].sends, ((EsrMessage){.peer = flows[k].to, .bytes = flows[k].bytes}));
    g_array_append_val(messages[flows[k].to].receives, ((EsrMessage){.peer = flows[k].from, .bytes = flows[k].bytes}));
  }
  const double start = network_clock(network);
  network_run(network, exchange, &(Exchange){network, measured.routes, messages});
  for (guint k = 0; k < measured.flows->len; k++) {
    const bool eager = message_is_eager(network->scenario->platform, (double)flows[k].bytes);
    const double received = messages[flows[k].to].finished;
    const double time = (eager ? received : MIN(messages[flows[k].from].finished, received)) - start;
    if (time > measured.time || (time == measured.time && flows[k].bytes > measured.slowest.bytes)) {
      measured.time = time;
      measured.slowest = flows[k];
    }
  }
  for (int32_t rank = 0; rank < ranks; rank++) {
    g_array_unref(messages[rank].sends);
    g_array_unref(messages[rank].receives);
  }
  return measured;
}

void exchange_time_clear(ExchangeTime *measured)
{
  g_clear_pointer(&measured->flows, g_array_unref);
  g_clear_pointer(&measured->routes, g_hash_table_unref);
}

typedef struct {
  int32_t link;
  GArray *flows;
  double bytes;
} Load;

static void load_free(gpointer load)
{
  g_array_unref(((Load *)load)->flows);
  g_free(load);
}

BusiestLink exchange_time_busiest_link(const ExchangeTime *measured, const Scenario *scenario, Network *network)
{
  g_autoptr(GHashTable) loads = g_hash_table_new_full(g_int_hash, g_int_equal, NULL, load_free);
  g_autoptr(GArray) links = g_array_new(FALSE, FALSE, sizeof(Link));
  const Load *busiest = NULL;
  double longest = 0;
  for (guint k = 0; k < measured->flows->len; k++) {
    const Flow flow = g_array_index(measured->flows, Flow, k);
    network_route(network, measured->routes, scenario_home(scenario, flow.from), scenario_home(scenario, flow.to),
                  links);
    for (guint hop = 0; hop < links->len; hop++) {
      const Link link = g_array_index(links, Link, hop);
      Load *load = g_hash_table_lookup(loads, &link.number);
      if (!load) {
        load = g_new(Load, 1);
        *load = (Load){link.number, g_array_new(FALSE, FALSE, sizeof(Flow)), 0};
        g_hash_table_insert(loads, &load->link, load);
      }
      g_array_append_val(load->flows, flow);
      load->bytes += (double)flow.bytes;
      if (load->bytes / link.bandwidth > longest) {
        busiest = load;
        longest = load->bytes / link.bandwidth;
      }
    }
  }
  if (!busiest)
    return (BusiestLink){0};
  BusiestLink link = {
      network_link_name(network, busiest->link), (int64_t)busiest->bytes, busiest->flows->len, longest, {0}};
  for (guint k = 0; k < MIN(busiest->flows->len, LISTED_FLOWS); k++) {
    const Flow flow = g_array_index(busiest->flows, Flow, k);
    *LIST_ADD(link.flows) = (FlowResult){flow.from, flow.to, (int64_t)flow.bytes};
  }
  return link;
}
