#include "result/plan_fields.h"

const char *const bound_names[] = {"per_node", "lower", "upper", "separate", "coarse", NULL};

static void bounds_fields(const Codec *c, const char *prefix, double *bounds, Bound first, Bound last)
{
  for (Bound bound = first; bound <= last; bound++) {
    g_autofree char *path = g_strconcat(prefix, bound_names[bound], NULL);
    codec_real(c, path, &bounds[bound]);
  }
}

static void holds_fields(const Codec *c, const char *prefix, bool *holds, Bound first, Bound last)
{
  for (Bound bound = first; bound <= last; bound++) {
    g_autofree char *path = g_strconcat(prefix, bound_names[bound], NULL);
    codec_flag(c, path, &holds[bound]);
  }
}

static void exchange_fields(const Codec *c, Measurement *measured)
{
  codec_real(c, "exchange.plain", &measured->plain);
  codec_real(c, "exchange.extended", &measured->extended);
}

static void round_fields(const Codec *c, RoundResult *round)
{
  codec_integer(c, "max_extra", &round->max_extra);
  codec_integer(c, "extra_elements", &round->extra_elements);
  bounds_fields(c, "bounds.", round->bounds, BOUND_LOWER, BOUND_SEPARATE);
}

static void measured_round_fields(const Codec *c, RoundResult *round)
{
  round_fields(c, round);
  holds_fields(c, "holds.", round->measured.holds, BOUND_LOWER, BOUND_SEPARATE);
  codec_real(c, "overhead", &round->measured.overhead);
  exchange_fields(c, &round->measured);
}

static void level_fields(const Codec *c, LevelGuarantee *level)
{
  codec_integer(c, "level", &level->level);
  codec_integer(c, "count", &level->count);
  codec_indices(c, "fatal", &level->fatal);
  if (codec_present(c, "short_of_spares", &level->tells_spares))
    codec_indices(c, "short_of_spares", &level->short_of_spares);
}

static void verdict_fields(const Codec *c, FailureVerdict *failure)
{
  codec_text(c, "name", &failure->name);
  codec_indices(c, "nodes", &failure->nodes);
  codec_flag(c, "replaceable", &failure->replaceable);
  codec_flag(c, "copies_remain", &failure->copies_remain);
}

static void spot_fields(const Codec *c, WeakSpot *spot)
{
  static const char *const kinds[] = {"switch", "cable", "domain", NULL};
  spot->kind = codec_choice(c, "kind", kinds, spot->kind);
  verdict_fields(c, &spot->verdict);
}

static void enough_fields(const Codec *c, EnoughCopies *enough)
{
  codec_text(c, "placement", &enough->placement);
  codec_integer(c, "copies", &enough->copies);
}

static void weak_fields(const Codec *c, WeakSpots *weak)
{
  codec_integer(c, "guarantees.cables", &weak->cables);
  codec_integer(c, "guarantees.domains", &weak->domains);
  CODEC_LIST(c, "guarantees.weak_spots", weak->spots, spot_fields);
  codec_integer(c, "guarantees.hopeless", &weak->hopeless);
  CODEC_LIST(c, "guarantees.enough", weak->enough, enough_fields);
  codec_positive(c, "guarantees.fewest_copies", &weak->fewest_copies);
}

static void flow_fields(const Codec *c, FlowResult *flow)
{
  codec_integer(c, "from", &flow->from);
  codec_integer(c, "to", &flow->to);
  codec_integer(c, "bytes", &flow->bytes);
}

static void finding_fields(const Codec *c, Finding *finding)
{
  static const char *const schedules[] = {"rounds", "overlapped", NULL};
  finding->schedule = codec_choice(c, "schedule", schedules, finding->schedule);
  if (finding->schedule == SCHEDULE_ROUNDS)
    codec_integer(c, "round", &finding->round);
  finding->bound = codec_choice(c, "bound", bound_names, finding->bound);
  if (codec_present(c, "link", &(bool){finding->link.name != NULL})) {
    codec_text(c, "link.name", &finding->link.name);
    codec_integer(c, "link.bytes", &finding->link.bytes);
    codec_real(c, "link.busy_time", &finding->link.busy_time);
    codec_integer(c, "link.flow_count", &finding->link.flow_count);
    CODEC_LIST(c, "link.flows", finding->link.flows, flow_fields);
  }
  if (finding->bound == BOUND_LOWER) {
    codec_integer(c, "message.from", &finding->message.from);
    codec_integer(c, "message.to", &finding->message.to);
    codec_integer(c, "message.elements", &finding->message.elements);
    codec_real(c, "message.time", &finding->message.time);
  }
  codec_text(c, "cause", &finding->cause);
}

static void validation_fields(const Codec *c, Validation *v)
{
  codec_real(c, "tolerance", &v->tolerance);
  codec_real(c, "overhead.rounds", &v->rounds.overhead);
  codec_real(c, "overhead.overlapped", &v->overlapped.overhead);
  codec_real(c, "overhead.solver", &v->solver_overhead);
  CODEC_LIST(c, "findings", v->findings, finding_fields);
  holds_fields(c, "holds.rounds.", v->rounds.holds, BOUND_PER_NODE, BOUND_COARSE);
  holds_fields(c, "holds.overlapped.", v->overlapped.holds, BOUND_PER_NODE, BOUND_COARSE);
  exchange_fields(c, &v->overlapped);
  codec_optional_text(c, "solver_note", &v->solver_note);
  if (codec_present(c, "iteration_time", &v->solved))
    codec_real(c, "iteration_time", &v->iteration_time);
}

static void partition_fields(const Codec *c, PartitionResult *partition)
{
  codec_integer(c, "partition.cut", &partition->cut);
  codec_real(c, "partition.imbalance", &partition->imbalance);
  codec_integer(c, "partition.most_rows", &partition->most_rows);
  codec_integer(c, "partition.empty_ranks", &partition->empty_ranks);
}

static void link_bounds_fields(const Codec *c, LinkBounds *bounds, bool validated)
{
  codec_real(c, "link_bounds.plain.lower", &bounds->plain.lower);
  codec_real(c, "link_bounds.plain.upper", &bounds->plain.upper);
  codec_real(c, "link_bounds.extended.lower", &bounds->extended.lower);
  codec_real(c, "link_bounds.extended.upper", &bounds->extended.upper);
  codec_real(c, "link_bounds.estimate", &bounds->estimate);
  if (validated)
    codec_flag(c, "link_bounds.hold", &bounds->hold);
}

void plan_fields(const Codec *c, PlanResult *plan)
{
  codec_integer(c, "extra_elements", &plan->extra_elements);
  CODEC_LIST(c, "rounds", plan->rounds, (plan->validated ? measured_round_fields : round_fields));
  bounds_fields(c, "bounds.", plan->bounds, BOUND_PER_NODE, BOUND_COARSE);
  codec_real(c, "mu", &plan->mu);
  codec_real(c, "lambda_max", &plan->lambda_max);
  codec_integer(c, "cost.plain_elements", &plan->cost.plain_elements);
  codec_integer(c, "cost.plain_messages", &plan->cost.plain_messages);
  codec_integer(c, "cost.new_messages", &plan->cost.new_messages);
  codec_integer(c, "cost.memory_bytes", &plan->cost.memory_bytes);
  codec_integer(c, "cost.max_memory_bytes", &plan->cost.max_memory_bytes);
  codec_flag(c, "conditions.zero_overhead", &plan->conditions.zero_overhead);
  codec_integer(c, "conditions.short_elements", &plan->conditions.short_elements);
  codec_flag(c, "conditions.no_extra_latency", &plan->conditions.no_extra_latency);
  codec_integer(c, "conditions.empty_blocks", &plan->conditions.empty_blocks);
  codec_integer(c, "guarantees.nodes", &plan->guarantees.nodes);
  codec_integer(c, "guarantees.spares", &plan->guarantees.spares);
  if (codec_present(c, "guarantees.leaves", &plan->guarantees.has_switches)) {
    codec_integer(c, "guarantees.leaves", &plan->guarantees.leaves);
    CODEC_LIST(c, "guarantees.switches", plan->guarantees.switches, level_fields);
  }
  if (codec_present(c, "guarantees.weak_spots", &plan->guarantees.weak.known))
    weak_fields(c, &plan->guarantees.weak);
  CODEC_LIST(c, "failures", plan->failures, verdict_fields);
  if (plan->validated)
    validation_fields(c, &plan->validation);
  if (codec_present(c, "step", &(bool){plan->step.iterations > 0})) {
    codec_integer(c, "step.iterations", &plan->step.iterations);
    bounds_fields(c, "step.bounds.", plan->step.bounds, 0, BOUNDS - 1);
  }
  if (codec_present(c, "link_bounds", &plan->link_bounds.known))
    link_bounds_fields(c, &plan->link_bounds, plan->validated);
  if (codec_present(c, "partition", &plan->partition.known))
    partition_fields(c, &plan->partition);
}
