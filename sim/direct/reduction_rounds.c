#include "direct/reduction_rounds.h"

#include "base/array.h"
#include "platform/link_numbering.h"
#include "platform/message_cost.h"

#include <math.h>

enum { NO_PEER = -1, NO_ROUTE = -1, UNROUTED = 0, COMPARED_ROUTES = 8 };

/* Two ranks meet as soon as each has come to its turn with the other. Returns NULL once all are done. */
static Meeting *next_meetings(const Team *team, int32_t ranks, int32_t *taken, Turn *turns)
{
  bool any = false;
  for (int32_t rank = 0; rank < ranks; rank++)
    turns[rank].peer = NO_PEER;
  for (int member = 0; member < team->size; member++)
    any |= team_turn(team, member, taken[team_member(team, member)], &turns[team_member(team, member)]);
  Meeting *meetings = any ? g_new(Meeting, (size_t)ranks) : NULL;
  for (int32_t rank = 0; any && rank < ranks; rank++) {
    const Turn turn = turns[rank];
    const bool meets = turn.peer != NO_PEER && turns[turn.peer].peer == rank;
    meetings[rank] = (Meeting){meets ? turn.peer : NO_PEER, meets && turn.sends ? UNROUTED : NO_ROUTE};
    taken[rank] += meets;
  }
  return meetings;
}

typedef struct {
  int32_t to, flows;
  int32_t kind; /* among the round's routes */
  guint first_link, end_link;
} RouteUse;

typedef struct {
  int32_t flows;
  int32_t queue;  /* plus 1 */
  uint64_t users; /* a hash of its routes */
} LinkUse;

/* What it takes to plan one round. */
typedef struct {
  const Network *network;
  Round *round;
  Router *router;
  GArray *found;
  LIST(RouteUse) routes;
  Indices links; /* of all routes */
  LinkUse *uses; /* for each link of the platform */
} Planner;

static Wire wire_of(const Planner *planner, int32_t link)
{
  return links_wire(planner->network->scenario->platform, planner->router->damage, link);
}

/* A regular network has only a few. */
static int32_t kind_of(Round *round, RoundRoute route)
{
  for (guint k = round->routes.count; k-- > 0 && round->routes.count - k <= COMPARED_ROUTES;) {
    const RoundRoute *known = &round->routes.at[k];
    if (known->latency == route.latency && known->bandwidth == route.bandwidth &&
        known->inside_node == route.inside_node)
      return (int32_t)k;
  }
  *LIST_ADD(round->routes) = route;
  return (int32_t)round->routes.count - 1;
}

static void add_route(Planner *planner, int32_t from, int32_t to)
{
  const Platform *platform = planner->network->scenario->platform;
  links_find(platform, planner->router, from, to, planner->found);
  RoundRoute route = {0, INFINITY, from == to};
  double slowness = 0;
  *LIST_ADD(planner->routes) = (RouteUse){to, 0, 0, planner->links.count, planner->links.count + planner->found->len};
  for (guint k = 0; k < planner->found->len; k++) {
    const Wire wire = wire_of(planner, *LIST_ADD(planner->links) = g_array_index(planner->found, int32_t, k));
    route.latency += wire.latency;
    route.bandwidth = MIN(route.bandwidth, wire.bandwidth);
    slowness += 1 / wire.bandwidth;
  }
  route.bandwidth = fmin(route.bandwidth, flow_claim(platform, route.latency, slowness).most_rate);
  planner->round->longest_latency = MAX(planner->round->longest_latency, route.latency);
  planner->round->busiest_link = MAX(planner->round->busiest_link, 1 / route.bandwidth);
  planner->routes.at[planner->routes.count - 1].kind = kind_of(planner->round, route);
}

/* Consecutive ranks of a node share a route. */
static void route_messages(Planner *planner)
{
  const int32_t *node_of = planner->network->node_of;
  guint first_of_node = 0;
  for (int32_t rank = 0; rank < planner->network->scenario->ranks; rank++) {
    Meeting *meeting = &planner->round->meetings[rank];
    if (rank > 0 && node_of[rank] != node_of[rank - 1])
      first_of_node = planner->routes.count;
    if (meeting->route == NO_ROUTE)
      continue;
    guint route = first_of_node;
    while (route < planner->routes.count && planner->routes.at[route].to != node_of[meeting->peer])
      route++;
    if (route == planner->routes.count)
      add_route(planner, node_of[rank], node_of[meeting->peer]);
    planner->routes.at[route].flows++;
    meeting->route = (int32_t)route;
  }
}

/* Of links that carry the same messages, the first of the narrowest decides. */
static bool needs_queue(const Planner *planner, const RouteUse *route, guint place)
{
  const int32_t *links = planner->links.at;
  const LinkUse *use = &planner->uses[links[place]];
  if (use->flows < 2 || use->queue > 0)
    return false;
  const double bandwidth = wire_of(planner, links[place]).bandwidth;
  for (guint other = route->first_link; other < route->end_link; other++) {
    if (other == place || planner->uses[links[other]].users != use->users)
      continue;
    const double others = wire_of(planner, links[other]).bandwidth;
    if (others < bandwidth || (others == bandwidth && other < place))
      return false;
  }
  return true;
}

/* It is still empty, and has room for so many. Returns its number plus 1. */
static int32_t add_queue(Round *round, Queues *queues, int32_t senders, double bandwidth)
{
  *LIST_ADD(*queues) = (Queue){(int32_t)round->senders.count, 0, bandwidth};
  for (int32_t k = 0; k < senders; k++)
    (void)LIST_ADD(round->senders);
  return (int32_t)queues->count;
}

static void join(const Round *round, const Queues *queues, int32_t number, int32_t rank)
{
  if (number > 0)
    round->senders.at[queues->at[number - 1].first + queues->at[number - 1].count++] = rank;
}

static void queue_at_links(const Planner *planner)
{
  Round *round = planner->round;
  g_assert(planner->routes.at && planner->links.at); /* every round has a message */
  for (guint r = 0; r < planner->routes.count; r++) {
    const RouteUse *route = &planner->routes.at[r];
    const uint64_t bits = (r + 1) * 0x9e3779b97f4a7c15U, hash = (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9U;
    for (guint place = route->first_link; place < route->end_link; place++) {
      planner->uses[planner->links.at[place]].flows += route->flows;
      planner->uses[planner->links.at[place]].users += hash;
    }
  }
  for (guint r = 0; r < planner->routes.count; r++) {
    for (guint place = planner->routes.at[r].first_link; place < planner->routes.at[r].end_link; place++) {
      if (!needs_queue(planner, &planner->routes.at[r], place))
        continue;
      LinkUse *use = &planner->uses[planner->links.at[place]];
      const double bandwidth = wire_of(planner, planner->links.at[place]).bandwidth;
      use->queue = add_queue(round, &round->links, use->flows, bandwidth);
      round->busiest_link = MAX(round->busiest_link, use->flows / bandwidth);
    }
  }
  for (int32_t rank = 0; round->links.count > 0 && rank < planner->network->scenario->ranks; rank++) {
    const int32_t route = round->meetings[rank].route;
    if (route == NO_ROUTE)
      continue;
    for (guint place = planner->routes.at[route].first_link; place < planner->routes.at[route].end_link; place++)
      join(round, &round->links, planner->uses[planner->links.at[place]].queue, rank);
  }
}

/* From here on, a meeting's route is one of the round's, and no longer one of the planner's. */
static void refer_to_kinds(const Planner *planner)
{
  Meeting *meetings = planner->round->meetings;
  for (int32_t rank = 0; planner->routes.at && rank < planner->network->scenario->ranks; rank++)
    if (meetings[rank].route != NO_ROUTE)
      meetings[rank].route = planner->routes.at[meetings[rank].route].kind;
}

static bool leaves_node(const Round *round, int32_t rank)
{
  return round->meetings[rank].route != NO_ROUTE && !round->routes.at[round->meetings[rank].route].inside_node;
}

static void queue_at_adapters(const Network *network, Round *round)
{
  const Scenario *scenario = network->scenario;
  g_autofree LinkUse *uses = g_new0(LinkUse, (size_t)scenario->platform->nodes);
  for (int32_t rank = 0; rank < scenario->ranks; rank++)
    uses[network->node_of[rank]].flows += leaves_node(round, rank);
  for (int32_t rank = 0; rank < scenario->ranks; rank++) {
    LinkUse *use = &uses[network->node_of[rank]];
    if (use->flows < 2 || !leaves_node(round, rank))
      continue;
    if (use->queue == 0)
      use->queue = add_queue(round, &round->adapters, use->flows, 1);
    join(round, &round->adapters, use->queue, rank);
    round->busiest_adapter = MAX(round->busiest_adapter, use->flows);
  }
}

typedef struct {
  const Network *network;
  Round *rounds;
} Plan;

static void plan_round(int number, void *data)
{
  const Plan *plan = data;
  const Scenario *scenario = plan->network->scenario;
  g_autoptr(Router) router = platform_router(scenario->platform);
  router_set_damage(router, plan->network->router->damage);
  g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(int32_t));
  g_autofree LinkUse *uses = g_new0(LinkUse, (size_t)links_count(scenario->platform));
  Planner planner = {plan->network, &plan->rounds[number], router, found, .uses = uses};
  route_messages(&planner);
  queue_at_links(&planner);
  refer_to_kinds(&planner);
  if (scenario->platform->messaging.gap > 0 && scenario_shares_nodes(scenario))
    queue_at_adapters(plan->network, planner.round);
  g_free(planner.routes.at);
  g_free(planner.links.at);
}

Rounds reduction_rounds_plan(const Network *network, ThreadPool *threads)
{
  const Team all = network_team(network, NULL);
  const int32_t ranks = network->scenario->ranks;
  g_autofree int32_t *taken = g_new0(int32_t, (size_t)ranks);
  g_autofree Turn *turns = g_new0(Turn, (size_t)ranks);
  Rounds rounds = {0};
  for (Meeting *meetings = NULL; (meetings = next_meetings(&all, ranks, taken, turns)) != NULL;)
    LIST_ADD(rounds)->meetings = meetings;
  thread_pool_run(threads, (int)rounds.count, plan_round, &(Plan){network, rounds.at});
  return rounds;
}

void reduction_rounds_clear(Rounds *rounds)
{
  for (guint k = 0; k < rounds->count; k++) {
    g_free(rounds->at[k].meetings);
    g_free(rounds->at[k].routes.at);
    g_free(rounds->at[k].links.at);
    g_free(rounds->at[k].adapters.at);
    g_free(rounds->at[k].senders.at);
  }
  g_free(rounds->at);
  *rounds = (Rounds){0};
}
