#include "result/advice_fields.h"

static void estimated_fields(const Codec *c, const char *path, Estimated *estimated)
{
  g_autofree char *low = g_strconcat(path, "_low", NULL);
  g_autofree char *high = g_strconcat(path, "_high", NULL);
  codec_real(c, path, &estimated->value);
  codec_real(c, low, &estimated->low);
  codec_real(c, high, &estimated->high);
}

static void trend_fields(const Codec *c, TrendPoint *point)
{
  codec_real(c, "factor", &point->factor);
  codec_real(c, "expected_time", &point->expected_time);
}

static void candidate_fields(const Codec *c, CandidateResult *candidate)
{
  RuntimeEstimate *estimate = &candidate->estimate;
  named_texts_flat_fields(c, "settings", &candidate->settings);
  codec_text(c, "label", &candidate->label);
  codec_text(c, "strategy", &candidate->strategy);
  estimated_fields(c, "expected_time", &estimate->expected_time);
  codec_real(c, "time_p99", &estimate->time_p99);
  estimated_fields(c, "survival", &estimate->survival);
  codec_real(c, "fatal_chance", &estimate->fatal_chance);
  codec_real(c, "state_loss_chance", &estimate->state_loss_chance);
  codec_flag(c, "tied", &candidate->tied);
  codec_real(c, "plain_time", &candidate->plain_time);
  codec_real(c, "undisturbed_time", &estimate->undisturbed_time);
  codec_real(c, "slowdown", &estimate->slowdown);
  estimated_fields(c, "survivor_time", &estimate->survivor_time);
  codec_positive(c, "interval", &candidate->interval);
  codec_real(c, "store_time", &candidate->store_time);
  codec_real(c, "recovery_time", &candidate->recovery_time);
  codec_integer(c, "memory_bytes", &candidate->memory_bytes);
  codec_integer(c, "spares_needed", &estimate->spares_needed);
  CODEC_LIST(c, "trend", candidate->trend, trend_fields);
  if (!codec_present(c, "fits", &candidate->is_complete))
    return;
  codec_flag(c, "fits", &candidate->fits);
  codec_flag(c, "protects_solver", &candidate->protects_solver);
  codec_real(c, "late_slowdown", &estimate->late_slowdown);
  codec_real(c, "node_bytes", &candidate->node_bytes);
  codec_real(c, "node_hours", &candidate->node_hours);
  codec_integer(c, "idle_spares", &candidate->idle_spares);
  codec_real(c, "application.checkpoint_time", &candidate->checkpoint_time);
  codec_real(c, "application.interval", &candidate->checkpoint_interval);
  codec_real(c, "application.storage_interval", &candidate->storage_interval);
  codec_real(c, "application.first_solve_share", &candidate->first_solve_share);
  codec_real(c, "lost.solver", &estimate->lost.solver);
  codec_real(c, "lost.application", &estimate->lost.application);
  codec_real(c, "lost.recovery", &estimate->lost.recovery);
  codec_real(c, "lost.repeated", &estimate->lost.repeated);
  codec_real(c, "lost.slower", &estimate->lost.slower);
  codec_real(c, "lost.queue", &estimate->lost.queue);
}

static void rival_fields(const Codec *c, RivalTime *rival)
{
  codec_text(c, "label", &rival->label);
  codec_real(c, "expected_time", &rival->expected_time);
}

static void cell_fields(const Codec *c, MapCell *cell)
{
  codec_real(c, "factor", &cell->factor);
  codec_real(c, "solve_time", &cell->solve_time);
  codec_text(c, "winner", &cell->winner);
  codec_real(c, "expected_time", &cell->expected_time);
  CODEC_LIST(c, "rivals", cell->rivals, rival_fields);
}

void advice_fields(const Codec *c, AdviceResult *advice)
{
  codec_real(c, "duration", &advice->duration);
  codec_real(c, "restart_delay", &advice->restart_delay);
  codec_real(c, "expected_failures", &advice->expected_failures);
  codec_real(c, "node_mtbf", &advice->node_mtbf);
  codec_integer(c, "spares", &advice->spares);
  CODEC_LIST(c, "candidates", advice->candidates, candidate_fields);
  codec_real(c, "turns.below.factor", &advice->below.factor);
  codec_positive(c, "turns.below.rival", &advice->below.rival);
  codec_real(c, "turns.above.factor", &advice->above.factor);
  codec_positive(c, "turns.above.rival", &advice->above.rival);
  if (!codec_present(c, "solves", &advice->has_baseline))
    return;
  codec_real(c, "solves", &advice->solves);
  codec_real(c, "solve_time", &advice->solve_time);
  codec_real(c, "state", &advice->state);
  const Codec baseline = codec_object(c, "baseline");
  candidate_fields(&baseline, &advice->baseline);
  codec_real(c, "saved.time", &advice->saved_time);
  codec_real(c, "saved.node_hours", &advice->saved_node_hours);
  CODEC_LIST(c, "map", advice->map, cell_fields);
}
