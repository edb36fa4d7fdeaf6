/* Bounds on an exchange that count shared links. docs/bounds.md has the proofs. */
#include "plan/plan_result.h"

#include "base/array.h"
#include "engine/route_links.h"
#include "platform/message_cost.h"

#include <math.h>

/* After looking at so many pairs of flows, the upper bound counts a flow once for each link that it shares. */
static const double most_pairs = 2e8;

typedef struct {
  double earliest, latest; /* when it begins to move */
  double bytes, most_rate, least_bandwidth;
  double rough; /* its upper bound if no two of its links had a flow in common */
  guint first_use, end_use;
  guint seen_by; /* the last flow that counted it, plus 1 */
  double counted;
} Transfer;

/* A flow takes this share of its rate from a link. */
typedef struct {
  int32_t link;
  guint transfer;
  double share;
} Use;

typedef struct {
  double bandwidth, bytes;
  bool unshared;
  LIST(Use) uses;
} Pipe;

typedef struct {
  LIST(Transfer) transfers;
  LIST(Use) uses;
  LIST(Pipe) pipes; /* by the links' numbers */
} Model;

/* When each rank's messages are posted, at the earliest and at the latest. `flows` is sorted by sender. */
static TimeBounds *posting_times(const Network *network, const GArray *flows)
{
  const Scenario *scenario = network->scenario;
  TimeBounds *times = g_new0(TimeBounds, (size_t)scenario->ranks);
  g_autofree double *adapters = g_new0(double, (size_t)scenario->nodes);
  for (const Flow *flow = ELEMENTS(flows, Flow), *end = flow + flows->len; flow < end; flow++) {
    const WorkTime time =
        network_posting_time(network, flow->from, &(Posting){&(EsrMessage){.peer = flow->to}, .send_count = 1});
    times[flow->from].lower += time.alone + time.shared;
    times[flow->from].upper += time.alone;
    adapters[flow->from / scenario->ranks_per_node] += time.shared;
  }
  for (int32_t rank = 0; rank < scenario->ranks; rank++)
    times[rank].upper += times[rank].lower > times[rank].upper ? adapters[rank / scenario->ranks_per_node] : 0;
  return times;
}

static void add_uses(Model *model, const GArray *links, double share)
{
  Transfer *transfer = &model->transfers.at[model->transfers.count - 1];
  for (const Link *link = ELEMENTS(links, Link), *end = link + links->len; link < end; link++) {
    while (model->pipes.count <= (guint)link->number)
      (void)LIST_ADD(model->pipes);
    model->pipes.at[link->number].bandwidth = link->bandwidth;
    model->pipes.at[link->number].unshared = link->unshared;
    transfer->least_bandwidth = fmin(transfer->least_bandwidth, link->bandwidth);
    guint at = transfer->first_use;
    while (at < model->uses.count && model->uses.at[at].link != link->number)
      at++;
    Use *use = at < model->uses.count ? &model->uses.at[at] : LIST_ADD(model->uses);
    *use =
        (Use){link->number, model->transfers.count - 1, link->unshared ? fmax(use->share, share) : use->share + share};
  }
  transfer->end_use = model->uses.count;
}

static Model model_of(Network *network, const GArray *flows)
{
  const Platform *platform = network->scenario->platform;
  g_autoptr(GHashTable) routes = network_balance(network, flows);
  g_autofree TimeBounds *posted = posting_times(network, flows);
  g_autoptr(GArray) links = g_array_new(FALSE, FALSE, sizeof(Link));
  Model model = {0};
  for (const Flow *flow = ELEMENTS(flows, Flow), *end = flow + flows->len; flow < end; flow++) {
    const int32_t from = network->node_of[flow->from], to = network->node_of[flow->to];
    const MessageCost cost = message_cost(platform, from == to, (double)flow->bytes);
    const double latency = network_route(network, routes, from, to, links);
    const bool eager = message_is_eager(platform, (double)flow->bytes);
    const double wait = latency * cost.latency_factor + cost.delay;
    *LIST_ADD(model.transfers) = (Transfer){wait + fmax(posted[flow->from].lower, eager ? 0 : posted[flow->to].lower),
                                            wait + fmax(posted[flow->from].upper, posted[flow->to].upper),
                                            ((double)flow->bytes + ENVELOPE_BYTES) / cost.bandwidth_factor,
                                            flow_claim(platform, latency, 0).most_rate,
                                            INFINITY,
                                            .first_use = model.uses.count};
    add_uses(&model, links, 1);
    if (cost.acknowledged > 0 && !isnan(network_route(network, NULL, to, from, links)))
      add_uses(&model, links, cost.acknowledged);
    progress_update((double)model.transfers.count / flows->len, NULL);
  }
  for (const Use *use = model.uses.at; use < model.uses.at + model.uses.count; use++) {
    Pipe *pipe = &model.pipes.at[use->link];
    *LIST_ADD(pipe->uses) = *use;
    pipe->bytes += use->share * model.transfers.at[use->transfer].bytes;
  }
  return model;
}

static int latest_first(gconstpointer a, gconstpointer b, gpointer transfers)
{
  const double left = ((const Transfer *)transfers)[((const Use *)a)->transfer].earliest,
               right = ((const Transfer *)transfers)[((const Use *)b)->transfer].earliest;
  return (left < right) - (left > right);
}

static double lower_of(const Model *model)
{
  double bound = 0;
  for (const Transfer *own = model->transfers.at; own < model->transfers.at + model->transfers.count; own++)
    bound = fmax(bound, own->earliest + own->bytes / own->most_rate);
  for (const Pipe *pipe = model->pipes.at; pipe < model->pipes.at + model->pipes.count; pipe++) {
    list_sort(pipe->uses.at, pipe->uses.count, sizeof(Use), latest_first, model->transfers.at);
    double bytes = 0;
    for (const Use *use = pipe->uses.at; use < pipe->uses.at + pipe->uses.count; use++) {
      const Transfer *transfer = &model->transfers.at[use->transfer];
      bytes = (pipe->unshared ? 0 : bytes) + use->share * transfer->bytes;
      bound = fmax(bound, transfer->earliest + bytes / pipe->bandwidth);
    }
  }
  return bound;
}

static double end_behind(const Transfer *own, double bytes)
{
  return own->latest + bytes / own->least_bandwidth + own->bytes / own->most_rate;
}

/* Of this flow and those that share a link with it, each with the largest share that it takes of one. */
static double bytes_around(const Model *model, guint index, double *pairs)
{
  const Transfer *own = &model->transfers.at[index];
  double bytes = 0;
  for (guint k = own->first_use; k < own->end_use; k++) {
    g_assert(model->uses.at && model->pipes.at);
    const Pipe *pipe = &model->pipes.at[model->uses.at[k].link];
    *pairs += pipe->uses.count;
    for (const Use *use = pipe->uses.at; use < pipe->uses.at + pipe->uses.count; use++) {
      Transfer *other = &model->transfers.at[use->transfer];
      const double counted = other->seen_by == index + 1 ? other->counted : 0;
      if (use->share <= counted || (pipe->unshared && other != own))
        continue;
      bytes += (use->share - counted) * other->bytes;
      other->seen_by = index + 1;
      other->counted = use->share;
    }
  }
  return bytes;
}

static int roughly_latest(gconstpointer a, gconstpointer b, gpointer transfers)
{
  const double left = ((const Transfer *)transfers)[*(const guint *)a].rough,
               right = ((const Transfer *)transfers)[*(const guint *)b].rough;
  return (left < right) - (left > right);
}

static double upper_of(const Model *model)
{
  g_autofree guint *order = g_new(guint, model->transfers.count);
  for (guint index = 0; index < model->transfers.count; index++) {
    Transfer *own = &model->transfers.at[order[index] = index];
    double bytes = 0;
    for (guint k = own->first_use; k < own->end_use; k++)
      bytes += model->pipes.at[model->uses.at[k].link].bytes;
    own->rough = end_behind(own, bytes);
  }
  list_sort(order, model->transfers.count, sizeof *order, roughly_latest, model->transfers.at);
  double bound = 0, pairs = 0;
  for (guint k = 0; k < model->transfers.count && model->transfers.at[order[k]].rough > bound; k++) {
    const Transfer *own = &model->transfers.at[order[k]];
    bound = fmax(bound, pairs > most_pairs ? own->rough : end_behind(own, bytes_around(model, order[k], &pairs)));
  }
  return bound;
}

static TimeBounds bounds_of(const Plan *plan, Network *network, bool extra)
{
  g_autoptr(GArray) flows = plan_flows(plan, ALL_ROUNDS, extra);
  progress_begin("bounding");
  const Model model = model_of(network, flows);
  const TimeBounds bounds = {lower_of(&model), upper_of(&model)};
  progress_end();
  for (guint k = 0; k < model.pipes.count; k++)
    g_free(model.pipes.at[k].uses.at);
  g_free(model.pipes.at);
  g_free(model.uses.at);
  g_free(model.transfers.at);
  return bounds;
}

void plan_find_link_bounds(const Plan *plan, Network *network, PlanResult *result)
{
  const TimeBounds plain = bounds_of(plan, network, false), extended = bounds_of(plan, network, true);
  result->link_bounds = (LinkBounds){true, plain, extended, .estimate = extended.lower - plain.lower};
}
