#include "timing/step_timer.h"

#include "timing/paje.h"

#include <simgrid/barrier.h>
#include <simgrid/engine.h>

void timeline_free(Timeline *timeline)
{
  director_free(timeline->director);
  g_array_unref(timeline->traffic);
  g_free(timeline);
}

double wire_now(const Wire *wire)
{
  return simgrid_get_clock() + wire->offset;
}

void wire_skip(Wire *wire, double duration, const char *state)
{
  for (int rank = 0; wire->trace && duration > 0 && rank < wire->ranks; rank++)
    paje_state(wire->trace, wire_now(wire), rank, state);
  wire->offset += duration;
}

static void show(const Wire *wire, int rank, const Call *call, const char *state)
{
  if (call->mark.phase != ESR_PHASE_SET_UP)
    paje_state(wire->trace, wire_now(wire), rank, state);
}

/* A barrier that takes no time, among the convened ranks or all. The last to arrive acts for everyone. */
static void meet(Wire *wire, bool team, const Call *call, void (*act)(Wire *wire, const Call *call))
{
  int *arrived = team ? &wire->team_arrived : &wire->arrived;
  if (++*arrived == (team ? (int)wire->timeline->director->lost->len : wire->ranks)) {
    *arrived = 0;
    if (act)
      act(wire, call);
  }
  sg_barrier_wait(team ? wire->team_barrier : wire->barrier);
}

static void act_on_change(Wire *wire, const Call *call)
{
  (void)call;
  network_follow(wire->network, wire->timeline->director->cluster);
  wire_skip(wire, wire->verdict.stall, "reroute");
}

static void act_on_post(Wire *wire, const Call *call)
{
  if (wire->hooks.met)
    wire->hooks.met(wire->hooks.data, call->kind, NULL);
}

static void act_on_agreement(Wire *wire, const Call *call)
{
  if (call->mark.phase == ESR_PHASE_SET_UP)
    wire->offset = -simgrid_get_clock();
  director_meet(wire->timeline->director, call->kind, call->mark.phase, wire_now(wire));
}

static void act_on_repair(Wire *wire, const Call *call)
{
  Director *director = wire->timeline->director;
  wire->revoked = false;
  if (wire->hooks.met)
    wire->hooks.met(wire->hooks.data, call->kind, wire->verdict.strike);
  if (!wire->verdict.strike->exhausted)
    network_follow(wire->network, director->cluster);
  wire_skip(wire, wire->verdict.stall, "reroute");
  wire_skip(wire, director_meet(director, call->kind, call->mark.phase, wire_now(wire)), "detect-and-respawn");
}

static void act_on_convening(Wire *wire, const Call *call)
{
  (void)call;
  const GArray *lost = wire->timeline->director->lost;
  for (guint k = 0; k < lost->len; k++)
    wire->convened[g_array_index(lost, int32_t, k)] = true;
  if (wire->team_barrier)
    sg_barrier_destroy(wire->team_barrier);
  wire->team_barrier = sg_barrier_init(lost->len);
}

/* A rank that has not reached the struck step yet knows nothing of it. */
static bool is_revoked(const Wire *wire, int rank)
{
  return wire->revoked && wire->step[rank] > wire->verdict_step;
}

/* All ranks meet here when the convened ones are done, or were struck. */
static EsrStatus rejoin(Wire *wire, int rank)
{
  if (wire->convened[rank])
    wire->resume_step = wire->step[rank];
  wire->convened[rank] = false;
  meet(wire, false, NULL, NULL);
  wire->step[rank] = wire->resume_step;
  return is_revoked(wire, rank) ? strike_aftermath(wire->verdict.strike, rank) : ESR_OK;
}

static void exchange(const Wire *wire, int rank, const Call *call, const Strike *strike)
{
  if (!strike) {
    network_exchange(wire->network, call->sends, call->send_count, call->receives, call->receive_count);
    return;
  }
  g_autofree EsrMessage *left = g_new(EsrMessage, (size_t)(call->send_count + call->receive_count) + 1);
  int sends = 0, receives = 0;
  for (int k = 0; k < call->send_count; k++)
    if (!strike_blocks(strike, rank, call->sends[k].peer))
      left[sends++] = call->sends[k];
  for (int k = 0; k < call->receive_count; k++)
    if (!strike_blocks(strike, call->receives[k].peer, rank))
      left[sends + receives++] = call->receives[k];
  network_exchange(wire->network, left, sends, left + sends, receives);
}

static void communicate(Wire *wire, int rank, const Call *call, const Strike *strike)
{
  double filler[ESR_MAX_REDUCED] = {0};
  if (call->kind == CALL_EXCHANGE) {
    exchange(wire, rank, call, strike);
  } else if (call->kind == CALL_REDUCE) {
    network_reduce(wire->network, wire->convened[rank] ? wire->timeline->director->lost : NULL, rank, call->reduction,
                   call->values ? call->values : filler, call->count);
  } else if (call->kind == CALL_POST) {
    meet(wire, false, call, act_on_post);
    exchange(wire, rank, call, NULL);
    network_reduce(wire->network, NULL, rank, ESR_SUM, filler, 0); /* the barrier that ends a sparse exchange */
  } else if (call->kind == CALL_AGREE) {
    meet(wire, false, call, act_on_agreement);
  }
}

static void work(const Wire *wire, int rank, const Call *call)
{
  const Director *director = wire->timeline->director;
  const EsrWork a = call->work, b = call->redundant_work;
  if (call->mark.phase == ESR_PHASE_RELOAD && call->kind != CALL_REPAIR && !director->scenario->reload)
    return;
  show(wire, rank, call, call->mark.phase >= ESR_PHASE_RELOAD ? "recovery-compute" : "compute");
  network_work(wire->network, director->cluster, rank,
               (EsrWork){a.flops + b.flops, a.memory_bytes + b.memory_bytes, a.storage_bytes + b.storage_bytes});
}

static void judge(Wire *wire, const Call *call)
{
  const Verdict verdict = director_judge(wire->timeline->director, call->kind, call->mark, wire_now(wire));
  if (verdict.changed) {
    wire->verdict = verdict;
    wire->verdict_step = wire->judged;
    wire->revoked = verdict.strike != NULL;
  }
  for (guint k = 0; verdict.strike && k < verdict.strike->moves->len; k++)
    paje_event(wire->trace, wire_now(wire), g_array_index(verdict.strike->moves, Move, k).rank, "lost");
  wire->judged++;
  if (wire->hooks.judged)
    wire->hooks.judged(wire->hooks.data, verdict);
}

static void enter(Wire *wire, int rank, const Call *call)
{
  static const char *const states[] = {
      [CALL_EXCHANGE] = "exchange", [CALL_POST] = "exchange", [CALL_REDUCE] = "reduce"};
  if (wire->hooks.entered)
    wire->hooks.entered(wire->hooks.data, rank, wire_now(wire));
  if (wire->step[rank] == wire->judged)
    judge(wire, call);
  if (call->mark.phase == ESR_PHASE_EXCHANGE && call->mark.iteration == 0 &&
      wire->timeline->director->samples->len == 1)
    for (const EsrMessage *m = call->sends; m < call->sends + call->send_count; m++)
      g_array_append_val(wire->timeline->traffic, ((Flow){rank, m->peer, m->bytes, m->redundant_bytes}));
  const char *state = call->kind <= CALL_REDUCE ? states[call->kind] : "wait";
  show(wire, rank, call,
       call->mark.phase >= ESR_PHASE_RELOAD && call->kind <= CALL_REDUCE ? "recovery-messages" : state);
}

EsrStatus wire_perform(Wire *wire, int rank, Call *call)
{
  if (is_revoked(wire, rank) && call->kind != CALL_REPAIR)
    return strike_aftermath(wire->verdict.strike, rank);
  if (call->mark.phase == ESR_PHASE_SET_UP) { /* outside the clock */
    call->work = call->redundant_work = (EsrWork){0};
    communicate(wire, rank, call, NULL);
    return ESR_OK;
  }
  work(wire, rank, call);
  call->work = call->redundant_work = (EsrWork){0};
  enter(wire, rank, call);
  const bool changed = wire->step[rank]++ == wire->verdict_step;
  const Strike *strike = changed ? wire->verdict.strike : NULL;
  if (changed && !strike)
    meet(wire, wire->convened[rank], call, act_on_change);

  if (call->kind == CALL_REPAIR) {
    g_assert(wire->verdict.strike);
    const bool exhausted = wire->verdict.strike->exhausted;
    meet(wire, false, call, act_on_repair);
    return exhausted ? ESR_NO_REPLACEMENT : ESR_OK;
  }
  if (call->kind == CALL_CONVENE) {
    meet(wire, false, call, act_on_convening);
    return wire->convened[rank] ? ESR_OK : rejoin(wire, rank);
  }
  if (strike_lets_run(strike, call->kind))
    communicate(wire, rank, call, strike);
  if (call->kind == CALL_ADJOURN || (strike && wire->convened[rank]))
    return rejoin(wire, rank);
  return strike_status(strike, rank, wire->ranks, call);
}

Timeline *wire_run(Wire *wire, Director *director, void (*body)(void *data, int rank))
{
  Timeline *timeline = wire->timeline = g_new0(Timeline, 1);
  timeline->director = director;
  timeline->traffic = g_array_new(FALSE, FALSE, sizeof(Flow));
  wire->ranks = director->scenario->ranks;
  wire->step = g_new0(int64_t, (size_t)wire->ranks);
  wire->convened = g_new0(bool, (size_t)wire->ranks);
  wire->offset = -simgrid_get_clock();
  wire->verdict_step = -1;
  wire->barrier = sg_barrier_init((unsigned)wire->ranks);
  paje_begin(wire->trace, wire->ranks);
  network_run(wire->network, body, wire->hooks.data);
  timeline->time = wire_now(wire);
  timeline->simulated_steps = wire->judged;
  director_close(director, timeline->time);
  paje_end(wire->trace, timeline->time, wire->ranks);
  sg_barrier_destroy(wire->barrier);
  if (wire->team_barrier)
    sg_barrier_destroy(wire->team_barrier);
  g_free(wire->step);
  g_free(wire->convened);
  return timeline;
}
