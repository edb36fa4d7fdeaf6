#include "timing/step_timer.h"

#include "resilience/strategy.h"
#include "timing/paje_trace.h"

Timeline *timeline_new(Injector *injector)
{
  Timeline *timeline = g_new(Timeline, 1);
  *timeline = (Timeline){.injector = injector,
                         .traffic = g_new0(Flow, (size_t)TRAFFIC_BINS * TRAFFIC_BINS),
                         .traffic_bin = (injector->scenario->ranks - 1) / TRAFFIC_BINS + 1,
                         .reductions = g_array_new(FALSE, FALSE, sizeof(Sample))};
  return timeline;
}

void timeline_free(Timeline *timeline)
{
  injector_free(timeline->injector);
  g_free(timeline->traffic);
  g_array_unref(timeline->reductions);
  g_free(timeline);
}

double step_timer_now(const StepTimer *timer)
{
  return network_clock(timer->network) + timer->offset;
}

void step_timer_skip(StepTimer *timer, double duration, const char *state)
{
  for (int rank = 0; timer->trace && duration > 0 && rank < timer->ranks; rank++)
    paje_state(timer->trace, step_timer_now(timer), rank, state);
  timer->offset += duration;
}

static void show(const StepTimer *timer, int rank, const Call *call, const char *state)
{
  if (call_is_timed(call))
    paje_state(timer->trace, step_timer_now(timer), rank, state);
}

/* A barrier that takes no time, among the lost ranks that have split off or all. The last to arrive acts for everyone.
 */
static void meet(StepTimer *timer, bool team, const Call *call, void (*act)(StepTimer *timer, const Call *call))
{
  int *arrived = team ? &timer->team_arrived : &timer->arrived;
  Barrier *barrier = team ? timer->team_barrier : timer->barrier;
  if (++*arrived == (team ? (int)timer->team->len : timer->living)) {
    *arrived = 0;
    if (act)
      act(timer, call);
  }
  barrier_wait(timer->network, barrier);
}

static void apply_cluster(const StepTimer *timer)
{
  network_apply_cluster(timer->network, timer->timeline->injector->cluster);
  g_hash_table_remove_all(timer->balanced);
}

static void act_on_change(StepTimer *timer, const Call *call)
{
  (void)call;
  apply_cluster(timer);
  step_timer_skip(timer, timer->disruption.stall, "reroute");
}

static void act_on_post(StepTimer *timer, const Call *call)
{
  if (timer->hooks.met)
    timer->hooks.met(timer->hooks.data, call->kind, NULL);
}

static void act_on_agreement(StepTimer *timer, const Call *call)
{
  if (!call_is_timed(call))
    timer->offset = timer->agreed_at - network_clock(timer->network);
  timer->agreed_at = step_timer_now(timer);
  injector_synchronize(timer->timeline->injector, call->kind, call->mark.phase, step_timer_now(timer));
}

/* The ranks are still at the old barrier. */
static void dismiss_lost(StepTimer *timer)
{
  barrier_free(timer->network, timer->old_barrier);
  timer->old_barrier = timer->barrier;
  timer->living -= (int)timer->disruption.loss->moves->len;
  timer->barrier = barrier_new(timer->network, (unsigned)timer->living);
}

static void act_on_repair(StepTimer *timer, const Call *call)
{
  Injector *injector = timer->timeline->injector;
  timer->revoked = false;
  if (timer->hooks.met)
    timer->hooks.met(timer->hooks.data, call->kind, timer->disruption.loss);
  if (!timer->disruption.loss->exhausted)
    apply_cluster(timer);
  if (!timer->disruption.loss->exhausted && injector->scenario->replacement == REPLACE_REBALANCE)
    dismiss_lost(timer);
  step_timer_skip(timer, timer->disruption.stall, "reroute");
  step_timer_skip(timer, injector_synchronize(injector, call->kind, call->mark.phase, step_timer_now(timer)),
                  "detect-and-respawn");
}

static void act_on_split(StepTimer *timer, const Call *call)
{
  (void)call;
  const GArray *lost = timer->timeline->injector->lost;
  g_array_append_vals(g_array_set_size(timer->team, 0), lost->data, lost->len);
  for (guint k = 0; k < lost->len; k++)
    timer->lost_apart[g_array_index(lost, int32_t, k)] = true;
  barrier_free(timer->network, timer->team_barrier);
  timer->team_barrier = barrier_new(timer->network, lost->len);
}

/* A rank that has not reached the struck step yet knows nothing of it. */
static bool is_revoked(const StepTimer *timer, int rank)
{
  return timer->revoked && timer->step[rank] > timer->disrupted_step;
}

/* All ranks meet here when the lost ones after split_lost() are done, or were struck. */
static EsrStatus rejoin(StepTimer *timer, int rank)
{
  if (timer->lost_apart[rank])
    timer->resume_step = timer->step[rank];
  timer->lost_apart[rank] = false;
  meet(timer, false, NULL, NULL);
  timer->step[rank] = timer->resume_step;
  return is_revoked(timer, rank) ? loss_aftermath(timer->disruption.loss, rank) : ESR_OK;
}

/* For the step that a rank has entered. NULL unless routes are balanced. */
static Routes *routes_for(const StepTimer *timer, int rank, const Call *call)
{
  if (timer->timeline->injector->scenario->platform->routing != ROUTING_BALANCED || !call_is_timed(call))
    return NULL;
  const Step *step = timer->hooks.recorded(timer->hooks.data, timer->step[rank] - 1);
  if (!g_hash_table_contains(timer->balanced, step)) {
    g_autoptr(GArray) flows = step_flows(step, timer->plain);
    g_hash_table_insert(timer->balanced, GSIZE_TO_POINTER(GPOINTER_TO_SIZE(step)),
                        network_balance(timer->network, flows));
  }
  return g_hash_table_lookup(timer->balanced, step);
}

/* Of the work `meanwhile`, or of that before the step. A waiting rank keeps its frames, so those that compute much stay
 * out of line. */
G_GNUC_NO_INLINE static WorkTime time_of(const StepTimer *timer, int rank, const Call *call, bool meanwhile)
{
  const EsrWork plain = meanwhile ? call->meanwhile : call->work,
                redundant = meanwhile ? (EsrWork){0} : call->redundant_work;
  double received = 0;
  if (!meanwhile && call->kind == CALL_EXCHANGE && timer->network->scenario->platform->node.receive_traffic > 0)
    for (const EsrMessage *m = call->receives; m < call->receives + call->receive_count; m++)
      received += (double)m->bytes;
  const double factor = timer->network->scenario->platform->work_factor;
  return network_work_time(timer->network, timer->timeline->injector->cluster, rank,
                           work_sum(work_times(factor, plain), redundant), received,
                           factor * call->held + call->redundant_held);
}

G_GNUC_NO_INLINE static void leave_out_blocked(Posting *posting, const Loss *loss, int rank, const Call *call,
                                               EsrMessage *room)
{
  const Call rest = loss_spare_messages(loss, rank, call, room);
  *posting = (Posting){rest.sends, rest.receives, rest.send_count, rest.receive_count, posting->meanwhile, rest.origin};
}

static void exchange(const StepTimer *timer, int rank, const Call *call, const Loss *loss)
{
  g_autofree EsrMessage *left = loss ? g_new(EsrMessage, (size_t)(call->send_count + call->receive_count) + 1) : NULL;
  const bool computes = call->meanwhile.memory_bytes > 0 && call_is_timed(call);
  Posting posting = {call->sends,
                     call->receives,
                     call->send_count,
                     call->receive_count,
                     computes ? time_of(timer, rank, call, true) : (WorkTime){0},
                     call->origin};
  if (loss)
    leave_out_blocked(&posting, loss, rank, call, left);
  network_exchange(timer->network, routes_for(timer, rank, call), rank, &posting);
}

static void communicate(StepTimer *timer, int rank, const Call *call, const Loss *loss)
{
  if (call->kind == CALL_EXCHANGE) {
    exchange(timer, rank, call, loss);
  } else if (call->kind == CALL_REDUCE) {
    network_reduce(timer->network, timer->lost_apart[rank] ? timer->team : NULL, rank, call->reduction,
                   call->values ? call->values : timer->zeros, call->count);
  } else if (call->kind == CALL_SUM_START) {
    network_sum_start(timer->network, rank, call->values, call->count);
  } else if (call->kind == CALL_SUM_FINISH) {
    network_sum_finish(timer->network, rank);
  } else if (call->kind == CALL_POST) {
    meet(timer, false, call, act_on_post);
    exchange(timer, rank, call, NULL);
    network_reduce(timer->network, NULL, rank, ESR_SUM, timer->zeros, 0); /* the barrier that ends a sparse exchange */
  } else if (call->kind == CALL_AGREE) {
    meet(timer, false, call, act_on_agreement);
  }
}

/* An interruption that is under way ends first. */
static void move_in_noise(const StepTimer *timer, int rank, EsrMark mark)
{
  RankNoise *noise = timer->network->noise;
  if (!noise || !rank_noise_is_due(noise, rank, mark))
    return;
  if (rank_noise_delay(noise, rank, network_clock(timer->network), 0) > 0)
    network_work(timer->network, rank, (WorkTime){0});
  rank_noise_move(noise, rank, mark, network_clock(timer->network));
}

/* The lost ranks use the storage in a recovery, and otherwise all. So do all that take on new rows. */
static double time_on_storage(const StepTimer *timer, const Call *call)
{
  const Injector *injector = timer->timeline->injector;
  const Platform *platform = injector->scenario->platform;
  const double bytes = platform->work_factor * call->work.storage_bytes + call->redundant_work.storage_bytes;
  if (bytes == 0)
    return 0;
  const bool all_move = injector->scenario->replacement == REPLACE_REBALANCE && call->mark.phase != ESR_PHASE_GATHER;
  const double users = call->mark.phase >= ESR_PHASE_RELOAD && !all_move ? fmax(injector->lost->len, 1) : timer->living;
  return storage_time(&platform->storage, bytes, bytes / users * injector->scenario->ranks_per_node);
}

static void work(const StepTimer *timer, int rank, const Call *call)
{
  const Injector *injector = timer->timeline->injector;
  if (call->mark.phase == ESR_PHASE_RELOAD && call->kind != CALL_REPAIR && !injector->scenario->reload)
    return;
  show(timer, rank, call, call->mark.phase >= ESR_PHASE_RELOAD ? "recovery-compute" : "compute");
  WorkTime time = time_of(timer, rank, call, false);
  time.alone += time_on_storage(timer, call);
  if (call->kind == CALL_EXCHANGE)
    time.alone += call->send_count * injector->scenario->platform->exchange_overhead;
  network_work(timer->network, rank, time);
}

/* Returns -1 if no number of steps is expected, or if the timing has failed to repeat for far longer. */
static double share_of_expected_steps(const StepTimer *timer)
{
  const double nearly_done = 0.85, far_longer = 3;
  if (timer->expected_steps == 0)
    return -1;
  const double share = (double)timer->injected / (double)timer->expected_steps;
  return share > (timer->network->noise ? 1 : far_longer) ? -1 : MIN(share, nearly_done);
}

/* A recovery is a stage of its own. */
static void show_progress(StepTimer *timer, EsrMark mark)
{
  const Injector *injector = timer->timeline->injector;
  const bool recovering = mark.phase >= ESR_PHASE_RELOAD;
  const double share = share_of_expected_steps(timer);
  if (recovering && !timer->recovering)
    progress_begin("recovering");
  else if (!recovering && timer->recovering)
    progress_end();
  timer->recovering = recovering;
  if (recovering)
    progress_update((mark.phase - ESR_PHASE_RELOAD + 0.5) / (ESR_PHASE_RESTORE - ESR_PHASE_RELOAD + 1), NULL);
  else if (share >= 0)
    progress_update(share, NULL);
  else
    progress_show_residual(mark, &injector->scenario->settings);
}

static void inject(StepTimer *timer, const Call *call)
{
  show_progress(timer, call->mark);
  const Disruption disruption =
      injector_enter_step(timer->timeline->injector, call->kind, call->mark, step_timer_now(timer));
  if (disruption.changed) {
    timer->disruption = disruption;
    timer->disrupted_step = timer->injected;
    timer->revoked = disruption.loss != NULL;
  }
  for (guint k = 0; disruption.loss && k < disruption.loss->moves->len; k++)
    paje_event(timer->trace, step_timer_now(timer), g_array_index(disruption.loss->moves, Move, k).rank, "lost");
  timer->injected++;
  if (timer->hooks.injected)
    timer->hooks.injected(timer->hooks.data, disruption);
}

static void note_traffic(const Timeline *timeline, int rank, const Call *call)
{
  const int32_t bin = timeline->traffic_bin, from = rank / bin;
  for (const EsrMessage *message = call->sends; message < call->sends + call->send_count; message++) {
    const int32_t to = (call->origin + message->peer) / bin;
    Flow *cell = &timeline->traffic[from * TRAFFIC_BINS + to];
    *cell =
        (Flow){from * bin, to * bin, cell->bytes + message->bytes, cell->redundant_bytes + message->redundant_bytes};
  }
}

static void enter(StepTimer *timer, int rank, const Call *call)
{
  static const char *const states[] = {[CALL_EXCHANGE] = "exchange",
                                       [CALL_POST] = "exchange",
                                       [CALL_REDUCE] = "reduce",
                                       [CALL_SUM_START] = "reduce",
                                       [CALL_SUM_FINISH] = "reduce"};
  if (timer->hooks.entered)
    timer->hooks.entered(timer->hooks.data, rank, step_timer_now(timer));
  if (timer->step[rank] == timer->injected)
    inject(timer, call);
  const bool has_copies_later = timer->plain && strategy_stores(timer->network->scenario->settings.strategy);
  if (call->mark.phase == ESR_PHASE_EXCHANGE && timer->first_exchange < 0)
    timer->first_exchange = timer->step[rank];
  if (timer->step[rank] == timer->first_exchange && !has_copies_later && !timer->timeline->injector->random)
    note_traffic(timer->timeline, rank, call);
  const char *state = call->kind < CALL_AGREE ? states[call->kind] : "wait";
  show(timer, rank, call,
       call->mark.phase >= ESR_PHASE_RELOAD && call->kind < CALL_AGREE ? "recovery-messages" : state);
}

EsrStatus step_timer_perform(StepTimer *timer, int rank, Call *call)
{
  if (is_revoked(timer, rank) && call->kind != CALL_REPAIR)
    return loss_aftermath(timer->disruption.loss, rank);
  if (!call_is_timed(call)) {
    call->work = call->redundant_work = (EsrWork){0};
    communicate(timer, rank, call, NULL);
    return ESR_OK;
  }
  move_in_noise(timer, rank, call->mark);
  work(timer, rank, call);
  call->work = call->redundant_work = (EsrWork){0};
  enter(timer, rank, call);
  const bool changed = timer->step[rank]++ == timer->disrupted_step;
  const Loss *loss = changed ? timer->disruption.loss : NULL;
  if ((changed && !loss) || call->kind == CALL_REPAIR)
    network_sum_finish(timer->network, rank); /* the machine changes only while no message is under way */
  if (changed && !loss)
    meet(timer, timer->lost_apart[rank], call, act_on_change);

  if (call->kind == CALL_REPAIR) {
    g_assert(timer->disruption.loss);
    const bool exhausted = timer->disruption.loss->exhausted;
    const bool leaves = timer->timeline->injector->cluster->gone[rank];
    meet(timer, false, call, act_on_repair);
    if (leaves && !exhausted)
      show(timer, rank, call, "gone");
    return exhausted ? ESR_NO_REPLACEMENT : (leaves ? ESR_KILLED : ESR_OK);
  }
  if (call->kind == CALL_SPLIT_LOST) {
    meet(timer, false, call, act_on_split);
    return timer->lost_apart[rank] ? ESR_OK : rejoin(timer, rank);
  }
  if (loss_lets_run(loss, call->kind))
    communicate(timer, rank, call, loss);
  if (call->kind == CALL_REJOIN || (loss && timer->lost_apart[rank]))
    return rejoin(timer, rank);
  return loss_status(loss, rank, timer->ranks, call);
}

Timeline *step_timer_run(StepTimer *timer, Injector *injector, void (*body)(void *data, int rank))
{
  Timeline *timeline = timer->timeline = timeline_new(injector);
  timer->ranks = timer->living = injector->scenario->ranks;
  timer->step = g_new0(int64_t, (size_t)timer->ranks);
  timer->lost_apart = g_new0(bool, (size_t)timer->ranks);
  timer->team = g_array_new(FALSE, FALSE, sizeof(int32_t));
  timer->balanced = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_hash_table_unref);
  timer->offset = -network_clock(timer->network);
  timer->disrupted_step = timer->first_exchange = -1;
  timer->barrier = barrier_new(timer->network, (unsigned)timer->ranks);
  if (timer->network->noise)
    rank_noise_rewind(timer->network->noise);
  paje_begin(timer->trace, timer->ranks);
  network_run(timer->network, body, timer->hooks.data);
  if (timer->recovering)
    progress_end();
  timeline->time = step_timer_now(timer);
  timeline->simulated_steps = timer->injected;
  injector_close(injector, timeline->time);
  paje_end(timer->trace, timeline->time, timer->ranks);
  barrier_free(timer->network, timer->barrier);
  barrier_free(timer->network, timer->old_barrier);
  barrier_free(timer->network, timer->team_barrier);
  g_hash_table_unref(timer->balanced);
  g_free(timer->step);
  g_free(timer->lost_apart);
  g_array_unref(timer->team);
  return timeline;
}
