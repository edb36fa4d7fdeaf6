#include "solve/local_job.h"

#include "base/array.h"
#include "job/job.h"
#include "resilience/placement.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

void exit_out_of_memory(void *context)
{
  (void)context;
  complain("out of memory; a smaller matrix, more nodes or preconditioner = block-ic0 needs less");
  _exit(EXIT_INTERNAL);
}

void solution_free(Solution *solution)
{
  g_bytes_unref(solution->missing);
  g_bytes_unref(solution->x);
  g_free(solution);
}

EsrRoster roster_create(const Scenario *scenario, const EsrSettings *settings)
{
  const size_t ranks = (size_t)scenario->ranks;
  EsrRoster roster = {.ranks = scenario->ranks,
                      .node = g_new(int32_t, ranks),
                      .domain = g_new0(int32_t, ranks),
                      .is_lost = g_new(bool, ranks)};
  for (int32_t rank = 0; rank < scenario->ranks; rank++) {
    roster.node[rank] = rank / scenario->ranks_per_node;
    roster.is_lost[rank] = true;
    if (settings->placement->by_domain)
      roster.domain[rank] = scenario_home(scenario, rank) / platform_leaf_size(scenario->platform);
  }
  if (!roster_index(&roster))
    exit_out_of_memory(NULL);
  return roster;
}

void roster_clear(EsrRoster *roster)
{
  g_free(roster->node);
  g_free(roster->domain);
  g_free(roster->is_lost);
}

static EsrStatus perform(Port *port, CallKind kind)
{
  Call *call = &port->call;
  call->kind = kind;
  const EsrStatus status = port->stage->perform(port);
  call->send_count = call->receive_count = call->count = 0;
  return status;
}

static EsrStatus port_exchange(void *self, const EsrMessage *sends, int send_count, const EsrMessage *receives,
                               int receive_count)
{
  Port *port = self;
  port->call.sends = sends;
  port->call.send_count = send_count;
  port->call.receives = receives;
  port->call.receive_count = receive_count;
  return perform(port, CALL_EXCHANGE);
}

static EsrStatus port_post(void *self, const EsrMessage *sends, int send_count, const EsrMessage **received, int *count)
{
  Port *port = self;
  port->call.sends = sends;
  port->call.send_count = send_count;
  g_array_set_size(port->inbox, 0);
  const EsrStatus status = perform(port, CALL_POST);
  *received = ELEMENTS(port->inbox, EsrMessage);
  *count = (int)port->inbox->len;
  return status;
}

static EsrStatus port_reduce(void *self, EsrReduction reduction, double *values, int count)
{
  Port *port = self;
  port->call.reduction = reduction;
  port->call.values = values;
  port->call.count = count;
  return perform(port, CALL_REDUCE);
}

static EsrStatus port_agree(void *self)
{
  return perform(self, CALL_AGREE);
}

static EsrStatus port_convene(void *self)
{
  return perform(self, CALL_CONVENE);
}

static EsrStatus port_adjourn(void *self)
{
  return perform(self, CALL_ADJOURN);
}

static EsrStatus port_repair(void *self, bool blank)
{
  ((Port *)self)->blank = blank;
  return perform(self, CALL_REPAIR);
}

static void port_save(void *self, int slot, const void *data, size_t bytes)
{
  Port *port = self;
  g_bytes_unref(port->storage[slot]);
  port->storage[slot] = g_bytes_new(data, bytes);
}

static bool port_restore(void *self, int slot, void *data, size_t bytes)
{
  GBytes *saved = ((Port *)self)->storage[slot];
  if (saved)
    memcpy(data, g_bytes_get_data(saved, NULL), bytes);
  return saved != NULL;
}

static void port_work(void *self, EsrWork work, bool redundant)
{
  Call *call = &((Port *)self)->call;
  EsrWork *total = redundant ? &call->redundant_work : &call->work;
  total->flops += work.flops;
  total->memory_bytes += work.memory_bytes;
  total->storage_bytes += work.storage_bytes;
}

static void port_mark(void *self, EsrMark mark)
{
  ((Port *)self)->call.mark = mark;
}

static void port_observe(void *self, int32_t iteration, bool rebuilt, double *const *vectors, int count)
{
  const Port *port = self;
  if (port->stage->observe)
    port->stage->observe(port->stage->observer, port->rank, iteration, rebuilt, vectors, count);
}

static const EsrRuntime runtime = {.exchange = port_exchange,
                                   .post = port_post,
                                   .reduce = port_reduce,
                                   .agree = port_agree,
                                   .convene = port_convene,
                                   .adjourn = port_adjourn,
                                   .repair = port_repair,
                                   .save = port_save,
                                   .restore = port_restore,
                                   .work = port_work,
                                   .mark = port_mark,
                                   .observe = port_observe,
                                   .out_of_memory = exit_out_of_memory};

static void clear_message(gpointer message)
{
  g_free(((EsrMessage *)message)->data);
}

Stage *stage_create(const Problem *problem, const EsrSettings *settings)
{
  Stage *stage = g_new(Stage, 1);
  *stage = (Stage){.problem = problem,
                   .settings = *settings,
                   .roster = roster_create(problem->scenario, settings),
                   .ports = g_new(Port, (size_t)problem->scenario->ranks),
                   .x = g_new0(double, (size_t)problem->A->rows)};
  for (int rank = 0; rank < stage->roster.ranks; rank++) {
    stage->ports[rank] =
        (Port){.stage = stage, .rank = rank, .inbox = g_array_sized_new(FALSE, FALSE, sizeof(EsrMessage), 1)};
    g_array_set_clear_func(stage->ports[rank].inbox, clear_message);
  }
  return stage;
}

void stage_free(Stage *stage)
{
  for (int rank = 0; rank < stage->roster.ranks; rank++) {
    g_array_unref(stage->ports[rank].inbox);
    for (int slot = 0; slot < ESR_STORAGE_SLOTS; slot++)
      g_bytes_unref(stage->ports[rank].storage[slot]);
  }
  roster_clear(&stage->roster);
  g_free(stage->ports);
  g_free(stage->x);
  g_free(stage);
}

void stage_run_rank(Stage *stage, int rank)
{
  Port *port = &stage->ports[rank];
  const Rank view = {.runtime = &runtime,
                     .self = port,
                     .roster = &stage->roster,
                     .input = &stage->problem->input,
                     .settings = &stage->settings,
                     .id = rank};
  for (bool replacement = false;
       !job_run(view, replacement, stage->x + stage->problem->partition[rank], &port->result);)
    replacement = true;
}

void stage_address_posts(Stage *stage)
{
  for (Port *port = stage->ports; port < stage->ports + stage->roster.ranks; port++) {
    for (int k = 0; k < port->call.send_count; k++) {
      const EsrMessage *sent = &port->call.sends[k];
      const EsrMessage receive = {port->rank, g_malloc(sent->bytes), sent->bytes, 0};
      g_array_append_val(stage->ports[sent->peer].inbox, receive);
    }
  }
  for (Port *port = stage->ports; port < stage->ports + stage->roster.ranks; port++) {
    port->call.receives = ELEMENTS(port->inbox, EsrMessage);
    port->call.receive_count = (int)port->inbox->len;
  }
}

void stage_repair(Stage *stage, const Strike *strike)
{
  EsrRoster *roster = &stage->roster;
  for (int rank = 0; rank < roster->ranks; rank++)
    roster->is_lost[rank] = stage->ports[rank].blank;
  for (guint k = 0; k < strike->moves->len; k++) {
    const Move move = g_array_index(strike->moves, Move, k);
    roster->node[move.rank] = move.node;
    roster->domain[move.rank] = move.domain;
  }
  if (!roster_index(roster))
    exit_out_of_memory(NULL);
}

Solution *stage_solution(Stage *stage)
{
  const Sparse *A = stage->problem->A;
  const size_t ranks = (size_t)stage->roster.ranks;
  Solution *solution = g_new0(Solution, 1);
  MissingRows *missing = g_new(MissingRows, ranks);
  solution->facts.result = stage->ports[0].result;
  for (size_t rank = 0; rank < ranks; rank++)
    missing[rank] = stage->ports[rank].result.missing;
  const bool lost = solution->facts.result.outcome == OUTCOME_STATE_LOST;
  solution->facts.true_residual = lost ? NAN : problem_true_residual(stage->problem, stage->x);
  solution->facts.rows = A->rows;
  solution->facts.nonzeros = sparse_nonzeros(A);
  solution->missing = g_bytes_new_take(missing, ranks * sizeof *missing);
  solution->x = g_bytes_new_take(g_steal_pointer(&stage->x), lost ? 0 : (size_t)A->rows * sizeof(double));
  return solution;
}
