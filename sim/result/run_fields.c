#include "result/run_fields.h"

const char *const status_names[] = {"converged",  "state-lost", "max-iterations", "breakdown",
                                    "inaccurate", "gave-up",    "completed",      NULL};
const char *const event_kind_names[] = {"failure", "slowdown", "repair", NULL};

bool status_has_solution(Status status)
{
  return status != STATUS_STATE_LOST && status != STATUS_GAVE_UP;
}

bool status_is_success(Status status)
{
  return status == STATUS_CONVERGED || status == STATUS_COMPLETED;
}

ExitStatus status_exit(Status status)
{
  if (status_is_success(status))
    return EXIT_OK;
  return status_has_solution(status) ? EXIT_NOT_CONVERGED : EXIT_STATE_LOST;
}

static void recovery_time_fields(const Codec *c, RecoveryTime *time)
{
  codec_real(c, "time.recovery", &time->total);
  codec_real(c, "time.detection", &time->detection);
  codec_real(c, "time.respawn", &time->respawn);
  codec_real(c, "time.reload", &time->reload);
  codec_real(c, "time.reconstruction", &time->reconstruction);
}

static void recovery_fields(const Codec *c, RecoveryResult *recovery)
{
  codec_integer(c, "iteration", &recovery->iteration);
  codec_indices(c, "nodes", &recovery->nodes);
  codec_indices(c, "replacements", &recovery->replacements);
  codec_optional_text(c, "hosts", &recovery->hosts);
  codec_optional_text(c, "replacement_hosts", &recovery->replacement_hosts);
  codec_integer(c, "resumed_at", &recovery->resumed_at);
  codec_integer(c, "attempts", &recovery->attempts);
  codec_integer(c, "inner_iterations", &recovery->inner_iterations);
  codec_real(c, "time.began", &recovery->began);
  recovery_time_fields(c, &recovery->time);
}

static void event_fields(const Codec *c, EventResult *event)
{
  codec_text(c, "name", &event->name);
  event->kind = codec_choice(c, "kind", event_kind_names, event->kind);
  codec_text(c, "what", &event->what);
  codec_flag(c, "reached", &event->reached);
  if (event->reached) {
    codec_integer(c, "iteration", &event->iteration);
    codec_real(c, "time", &event->time);
    codec_indices(c, "nodes", &event->nodes);
  }
  codec_optional_text(c, "hosts", &event->hosts);
  if (codec_present(c, "idle", &event->idle))
    codec_flag(c, "idle", &event->idle);
  if (codec_present(c, "recovery", &event->recovered))
    codec_integer(c, "recovery", &event->recovery);
}

static void lost_rows_fields(const Codec *c, LostRows *rows)
{
  codec_integer(c, "node", &rows->node);
  codec_integer(c, "rank", &rows->rank);
  codec_integer(c, "count", &rows->count);
  codec_integer(c, "first", &rows->first);
  codec_integer(c, "last", &rows->last);
}

static void level_fields(const Codec *c, LevelSize *level)
{
  codec_integer(c, "rows", &level->rows);
  codec_integer(c, "nonzeros", &level->nonzeros);
  codec_integer(c, "ranks", &level->ranks);
}

void run_fields(const Codec *c, RunResult *run)
{
  run->status = codec_choice(c, "status", status_names, run->status);
  codec_integer(c, "iterations", &run->iterations);
  codec_integer(c, "iterations_begun", &run->iterations_begun);
  codec_integer(c, "reference_iterations", &run->reference_iterations);
  codec_real(c, "residual", &run->residual);
  codec_real(c, "true_residual", &run->true_residual);
  codec_real(c, "delta.run", &run->delta.run);
  codec_real(c, "delta.reference", &run->delta.reference);
  codec_real(c, "time.total", &run->time.total);
  codec_real(c, "time.reference", &run->time.reference);
  codec_real(c, "time.undisturbed", &run->time.undisturbed);
  recovery_time_fields(c, &run->time.recovery);
  codec_real(c, "overhead.undisturbed", &run->overhead.undisturbed);
  codec_real(c, "overhead.reconstruction", &run->overhead.reconstruction);
  codec_real(c, "overhead.with_failures", &run->overhead.with_failures);
  if (codec_present(c, "interval", &run->periodic))
    codec_integer(c, "interval", &run->interval);
  codec_real(c, "imbalance", &run->imbalance);
  CODEC_LIST(c, "recoveries", run->recoveries, recovery_fields);
  codec_integer(c, "recovery_count", &(int64_t){run->recoveries.count});
  CODEC_LIST(c, "failures", run->failures, event_fields);
  if (codec_present(c, "lost_rows", &(bool){run->lost_rows.count > 0}))
    CODEC_LIST(c, "lost_rows", run->lost_rows, lost_rows_fields);
  codec_optional_text(c, "remedy", &run->remedy);
  codec_optional_text(c, "message", &run->message);
  codec_integer(c, "steps.simulated", &run->steps.simulated);
  codec_integer(c, "steps.skipped", &run->steps.skipped);
  if (codec_present(c, "reference_status", &run->verified)) {
    run->reference_status = codec_choice(c, "reference_status", status_names, run->reference_status);
    codec_integer(c, "restarts", &run->restarts);
    codec_integer(c, "reference_restarts", &run->reference_restarts);
    codec_real(c, "solution_error", &run->solution_error);
    codec_integer(c, "idle_failures", &run->idle_failures);
  }
  if (codec_present(c, "final_steps", &(bool){run->final_steps > 0}))
    codec_integer(c, "final_steps", &run->final_steps);
  if (codec_present(c, "expected_failures", &run->random))
    codec_real(c, "expected_failures", &run->expected_failures);
  if (codec_present(c, "measured", &(bool){run->measured.count > 0}))
    named_texts_flat_fields(c, "measured", &run->measured);
  if (codec_present(c, "memory", &run->memory.known)) {
    codec_integer(c, "memory.node_bytes", &run->memory.node_bytes);
    codec_integer(c, "memory.protection_bytes", &run->memory.protection_bytes);
  }
  if (codec_present(c, "noise", &run->noise.present)) {
    codec_real(c, "noise.rate", &run->noise.rate);
    codec_real(c, "noise.share", &run->noise.share);
    codec_integer(c, "noise.samples", &run->noise.samples);
    codec_real(c, "noise.iteration_time", &run->noise.iteration_time);
    codec_real(c, "noise.iteration_time_low", &run->noise.low);
    codec_real(c, "noise.iteration_time_high", &run->noise.high);
  }
  if (codec_present(c, "hierarchy", &(bool){run->hierarchy.count > 0}))
    CODEC_LIST(c, "hierarchy", run->hierarchy, level_fields);
}
