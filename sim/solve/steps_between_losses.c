#include "solve/steps_between_losses.h"

#include "base/array.h"
#include "base/list.h"
#include "runtime/sort.h"

#include <string.h>

/* None of these has padding, so steps are stored as bytes. */
typedef struct {
  int32_t rank, shape;
} StepMember;

/* Sends and then receives, whose peers are counted from the rank. */
typedef struct {
  int64_t first;
  int32_t send_count, receive_count;
} MessageList;

/* A call, for all members that make one like it. */
typedef struct {
  MessageList all, plain;
  EsrWork work, redundant_work, meanwhile;
  double held, redundant_held;
} CallShape;

/* The shapes follow the members, and the messages the shapes. */
struct Step {
  uint64_t fingerprint;
  int32_t kind, phase, count, member_count;
  int64_t shape_count;
  StepMember members[];
};

Segment *segment_new(void)
{
  Segment *segment = g_new(Segment, 1);
  *segment = (Segment){g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref),
                       g_hash_table_new(g_int64_hash, g_int64_equal), g_array_new(FALSE, FALSE, sizeof(Visit)), NULL};
  return segment;
}

void segment_free(Segment *segment)
{
  g_hash_table_unref(segment->index);
  g_ptr_array_unref(segment->steps);
  g_array_unref(segment->visits);
  g_clear_pointer(&segment->solution, solution_free);
  g_free(segment);
}

/* Gives each member its shape. Returns the first rank of each. */
static Indices find_shapes(const Lockstep *lockstep, StepMember *members)
{
  const int32_t *ranks = NULL;
  const int count = lockstep_members(lockstep, &ranks);
  g_autoptr(GHashTable) known = g_hash_table_new(g_int64_hash, g_int64_equal);
  g_autofree uint64_t *hashes = g_new(uint64_t, (size_t)count);
  Indices examples = {0};
  for (int m = 0; m < count; m++) {
    hashes[m] = lockstep_shape(lockstep, ranks[m]);
    const uint64_t *first = g_hash_table_lookup(known, &hashes[m]);
    members[m] = (StepMember){ranks[m], first ? members[first - hashes].shape : (int32_t)examples.count};
    if (!first) {
      g_hash_table_add(known, &hashes[m]);
      *LIST_ADD(examples) = ranks[m];
    }
  }
  return examples;
}

static bool has_redundant_bytes(const Call *call)
{
  for (int k = 0; k < call->send_count + call->receive_count; k++)
    if ((k < call->send_count ? call->sends[k] : call->receives[k - call->send_count]).redundant_bytes > 0)
      return true;
  return false;
}

/* Appends those that are not empty. */
static MessageList list_messages(const Call *call, int rank, bool plain, EsrMessage *messages, int64_t *used)
{
  MessageList list = {.first = *used};
  for (int k = 0; k < call->send_count + call->receive_count; k++) {
    const EsrMessage *message = k < call->send_count ? &call->sends[k] : &call->receives[k - call->send_count];
    const size_t left_out = plain ? message->redundant_bytes : 0;
    if (message->bytes == left_out)
      continue;
    messages[(*used)++] = (EsrMessage){.peer = message->peer - rank,
                                       .bytes = message->bytes - left_out,
                                       .redundant_bytes = message->redundant_bytes - left_out};
    ++*(k < call->send_count ? &list.send_count : &list.receive_count);
  }
  return list;
}

static GBytes *describe(const Lockstep *lockstep, const LocalJob *job, int member_count, uint64_t fingerprint)
{
  const size_t head = sizeof(Step) + (size_t)member_count * sizeof(StepMember);
  Step *step = g_malloc(head);
  const Indices examples = find_shapes(lockstep, step->members);
  const size_t fixed = head + examples.count * sizeof(CallShape);
  size_t most = 0;
  for (const int32_t *rank = examples.at; rank < examples.at + examples.count; rank++) {
    const Call *call = &job->endpoints[*rank].call;
    most += (size_t)(call->send_count + call->receive_count) * (has_redundant_bytes(call) ? 2 : 1);
  }
  step = g_realloc(step, fixed + most * sizeof(EsrMessage));
  const Call *first = &job->endpoints[step->members[0].rank].call;
  *step =
      (Step){fingerprint, (int32_t)first->kind, (int32_t)first->mark.phase, first->count, member_count, examples.count};
  CallShape *shapes = (CallShape *)&step->members[member_count];
  EsrMessage *messages = (EsrMessage *)&shapes[examples.count];
  int64_t used = 0;
  for (guint s = 0; s < examples.count; s++) {
    const Call *call = &job->endpoints[examples.at[s]].call;
    g_assert(call->kind == first->kind);
    const MessageList all = list_messages(call, examples.at[s], false, messages, &used);
    const MessageList plain =
        has_redundant_bytes(call) ? list_messages(call, examples.at[s], true, messages, &used) : all;
    shapes[s] =
        (CallShape){all, plain, call->work, call->redundant_work, call->meanwhile, call->held, call->redundant_held};
  }
  g_free(examples.at);
  return g_bytes_new_take(step, fixed + (size_t)used * sizeof(EsrMessage));
}

static void add_step(Segment *segment, GBytes *step)
{
  g_hash_table_insert(segment->index, GSIZE_TO_POINTER(GPOINTER_TO_SIZE(g_bytes_get_data(step, NULL))),
                      GUINT_TO_POINTER(segment->steps->len));
  g_ptr_array_add(segment->steps, step);
}

bool segment_record(Segment *segment, const Lockstep *lockstep, LocalJob *job)
{
  const int32_t *members = NULL;
  const int member_count = lockstep_members(lockstep, &members);
  if (member_count == 0) {
    segment->solution = local_job_solution(job);
    return false;
  }
  const uint64_t fingerprint = lockstep_fingerprint(lockstep);
  if (!g_hash_table_contains(segment->index, &fingerprint))
    add_step(segment, describe(lockstep, job, member_count, fingerprint));
  const EsrMark mark = job->endpoints[members[0]].call.mark;
  const Visit visit = {GPOINTER_TO_INT(g_hash_table_lookup(segment->index, &fingerprint)), mark.iteration,
                       mark.residual};
  g_array_append_val(segment->visits, visit);
  return true;
}

const Step *segment_visit(const Segment *segment, guint visit, EsrMark *mark)
{
  const Visit at = g_array_index(segment->visits, Visit, visit);
  const Step *step = g_bytes_get_data(segment->steps->pdata[at.step], NULL);
  *mark = (EsrMark){(EsrPhase)step->phase, at.iteration, at.residual};
  return step;
}

/* A list of byte strings: the solution's four parts, the visits, and the steps. */
enum { PART_FACTS, PART_RANKS, PART_X, PART_WARNINGS, PART_VISITS, PART_STEPS };

GBytes *segment_serialize(const Segment *segment)
{
  const Solution *solution = segment->solution;
  g_autoptr(GBytes) facts = g_bytes_new(solution ? &solution->facts : NULL, solution ? sizeof solution->facts : 0);
  g_autoptr(GBytes) visits = g_bytes_new(segment->visits->data, segment->visits->len * sizeof(Visit));
  GBytes *const head[] = {facts, solution ? solution->ranks : facts, solution ? solution->x : facts,
                          solution ? solution->warnings : facts, visits};
  GVariantBuilder builder;
  g_variant_builder_init(&builder, G_VARIANT_TYPE("aay"));
  for (guint k = 0; k < PART_STEPS + segment->steps->len; k++)
    g_variant_builder_add_value(
        &builder, g_variant_new_from_bytes(G_VARIANT_TYPE_BYTESTRING,
                                           k < PART_STEPS ? head[k] : segment->steps->pdata[k - PART_STEPS], TRUE));
  g_autoptr(GVariant) list = g_variant_ref_sink(g_variant_builder_end(&builder));
  return g_variant_get_data_as_bytes(list);
}

/* A copy, for its alignment. */
static GBytes *part_of(GVariant *list, size_t index)
{
  g_autoptr(GVariant) part = g_variant_get_child_value(list, index);
  return g_bytes_new(g_variant_get_data(part), g_variant_get_size(part));
}

Segment *segment_deserialize(GBytes *bytes)
{
  g_autoptr(GVariant) list = g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE("aay"), bytes, TRUE));
  g_autoptr(GBytes) facts = part_of(list, PART_FACTS);
  g_autoptr(GBytes) visits = part_of(list, PART_VISITS);
  Segment *segment = segment_new();
  g_array_append_vals(segment->visits, g_bytes_get_data(visits, NULL),
                      (guint)(g_bytes_get_size(visits) / sizeof(Visit)));
  for (size_t k = PART_STEPS; k < g_variant_n_children(list); k++)
    add_step(segment, part_of(list, k));
  if (g_bytes_get_size(facts) > 0) {
    Solution *solution = segment->solution = g_new(Solution, 1);
    memcpy(&solution->facts, g_bytes_get_data(facts, NULL), sizeof solution->facts);
    solution->ranks = part_of(list, PART_RANKS);
    solution->x = part_of(list, PART_X);
    solution->warnings = part_of(list, PART_WARNINGS);
  }
  return segment;
}

uint64_t step_fingerprint(const Step *step)
{
  return step->fingerprint;
}

CallKind step_kind(const Step *step, bool plain)
{
  return plain && step->phase == ESR_PHASE_CHECKPOINT ? CALL_NOTHING : (CallKind)step->kind;
}

Call step_call(const Step *step, int rank, bool plain)
{
  const StepMember *member =
      rank < step->member_count && step->members[rank].rank == rank
          ? &step->members[rank]
          : bsearch(&rank, step->members, (size_t)step->member_count, sizeof *member, compare_indices);
  const CallShape *shapes = (const CallShape *)&step->members[step->member_count], *shape = &shapes[member->shape];
  const MessageList list = plain ? shape->plain : shape->all;
  const EsrMessage *messages = (const EsrMessage *)&shapes[step->shape_count] + list.first;
  return (Call){.kind = step_kind(step, plain),
                .work = shape->work,
                .redundant_work = plain ? (EsrWork){0} : shape->redundant_work,
                .meanwhile = shape->meanwhile,
                .held = shape->held,
                .redundant_held = plain ? 0 : shape->redundant_held,
                .sends = messages,
                .receives = messages + list.send_count,
                .send_count = list.send_count,
                .receive_count = list.receive_count,
                .origin = rank,
                .count = step->count};
}

GArray *step_flows(const Step *step, bool plain)
{
  GArray *flows = g_array_new(FALSE, FALSE, sizeof(Flow));
  for (const StepMember *member = step->members; member < step->members + step->member_count; member++) {
    const Call call = step_call(step, member->rank, plain);
    for (const EsrMessage *message = call.sends; message < call.sends + call.send_count; message++)
      g_array_append_val(flows,
                         ((Flow){member->rank, call.origin + message->peer, message->bytes, message->redundant_bytes}));
  }
  return flows;
}
