#include "result/result.h"

#include "base/files.h"

#include <math.h>

enum { FORMAT = 1 };

const char *const result_commands[] = {"run",      "plan",  "validate", "sweep",  "advise", "calibrate",
                                       "platform", "rates", "fetch",    "report", "run",    NULL};

double to_picosecond(double seconds)
{
  return isfinite(seconds) ? round(seconds * 1e12) / 1e12 + 0.0 : NAN;
}

static void size_fields(const Codec *c, JobSize *size)
{
  codec_integer(c, "matrix.rows", &size->rows);
  codec_integer(c, "matrix.nonzeros", &size->nonzeros);
  codec_integer(c, "job.nodes", &size->nodes);
  codec_integer(c, "job.ranks", &size->ranks);
  codec_optional_text(c, "job.process_grid", &size->process_grid);
}

static void key_fields(const Codec *c, char **key)
{
  codec_text(c, "name", key);
}

static void sweep_fields(const Codec *c, SweepResult *sweep, Inputs *inputs)
{
  sweep->point_kind = codec_choice(c, "point_command", result_commands, sweep->point_kind);
  codec_integer(c, "points", &sweep->points);
  CODEC_LIST(c, "keys", sweep->keys, key_fields);
  table_fields(c, "results", &sweep->results);
  if (codec_present(c, "summary", &sweep->seeded))
    table_fields(c, "summary", &sweep->summary);
  inputs_fields(c, inputs);
  codec_integer(c, "finished", &sweep->finished);
  codec_integer(c, "failed", &sweep->failed);
}

/* All but the format and the command. */
static void result_fields(const Codec *c, Result *result)
{
  if (result->kind != RESULT_DETAILS)
    codec_warnings(c, &result->warnings);
  if (result->kind == RESULT_PLATFORM) {
    platform_fields(c, &result->platform);
    return;
  }
  if (result->kind == RESULT_CALIBRATION) {
    calibration_fields(c, &result->calibration);
    return;
  }
  if (result->kind == RESULT_RATES) {
    rates_fields(c, &result->rates);
    return;
  }
  if (result->kind == RESULT_FETCH || result->kind == RESULT_REPORT) {
    codec_text(c, "path", &result->path);
    return;
  }
  codec_text(c, "scenario", &result->scenario);
  if (result->kind == RESULT_DETAILS) {
    details_fields(c, &result->details);
  } else if (result->kind == RESULT_SWEEP) {
    sweep_fields(c, &result->sweep, &result->inputs);
  } else {
    size_fields(c, &result->size);
    if (result->kind == RESULT_RUN)
      run_fields(c, &result->run);
    else if (result->kind == RESULT_ADVICE)
      advice_fields(c, &result->advice);
    else
      plan_fields(c, &result->plan);
    codec_optional_text(c, "engine", &result->engine);
    inputs_fields(c, &result->inputs);
  }
}

Result *result_new(ResultKind kind, const char *scenario)
{
  Result *result = g_new0(Result, 1);
  result->kind = kind;
  result->scenario = g_strdup(scenario);
  if (kind == RESULT_VALIDATE)
    result->plan.validated = true;
  return result;
}

void result_free(Result *result)
{
  g_clear_pointer(&result->scenario, g_free);
  result_fields(&(Codec){.mode = CODEC_FREE}, result);
  g_free(result);
}

char *result_json(Result *result)
{
  g_autoptr(JsonObject) object = json_object_new();
  const Codec codec = {CODEC_WRITE, object, NULL};
  codec_integer(&codec, "format", &(int64_t){FORMAT});
  codec_choice(&codec, "command", result_commands, result->kind);
  result_fields(&codec, result);
  return json_object_text(object);
}

Result *result_read(const char *path, ResultKind kind, GError **error)
{
  g_autoptr(JsonObject) object = json_object_read(path, error);
  if (!object)
    return NULL;
  g_autofree char *unread = NULL;
  const Codec codec = {CODEC_READ, object, &unread};
  int64_t format = 0;
  codec_integer(&codec, "format", &format);
  const char *command = result_commands[codec_choice(&codec, "command", result_commands, 0)];
  if (unread || format != FORMAT || !g_str_equal(command, result_commands[kind])) {
    error_set(error, EXIT_BAD_INPUT, "%s: this is not a result of esrsim %s in format %d", path, result_commands[kind],
              FORMAT);
    return NULL;
  }
  g_autoptr(Result) result = result_new(kind, NULL);
  result_fields(&codec, result);
  if (unread)
    error_set(error, EXIT_BAD_INPUT,
              "%s: this is not a result of esrsim %s: the field %s is missing, or holds something else", path, command,
              unread);
  return unread ? NULL : g_steal_pointer(&result);
}

char *result_path(const char *directory, ResultKind kind)
{
  g_autofree char *name = g_strconcat(kind == RESULT_DETAILS ? "details" : result_commands[kind], ".json", NULL);
  return g_build_filename(directory, name, NULL);
}

bool result_store(Result *result, const char *directory, GError **error)
{
  g_autofree char *path = result_path(directory, result->kind);
  g_autofree char *text = result_json(result);
  return file_write(path, text, error);
}
