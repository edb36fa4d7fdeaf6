#include "sweep/sweep.h"

#include "base/files.h"
#include "base/worker_processes.h"
#include "plan/validate_bounds.h"
#include "run/run.h"

typedef struct {
  const Points *points;
  const GPtrArray *paths;
  Indices due;
} Run;

static Result *analyse_point(const Points *points, guint index, GError **error)
{
  g_autoptr(Config) config = points_config(points, index);
  g_autoptr(Scenario) scenario = scenario_create(config, error);
  if (!scenario)
    return NULL;
  if (points->kind == RESULT_RUN)
    return analyse_run(scenario, &(RunFiles){0}, error);
  return points->kind == RESULT_PLAN ? analyse_plan(scenario, error) : analyse_validation(scenario, error);
}

static bool work(void *data, guint task, GError **error)
{
  const Run *run = data;
  Result *result = analyse_point(run->points, (guint)run->due.at[task], error);
  return result && file_write(run->paths->pdata[run->due.at[task]], result_json(result), error);
}

static bool record_failure(void *data, guint task, const char *message, int status, GError **error)
{
  const Run *run = data;
  g_autofree char *words = g_strdup(message);
  g_autofree char *text = point_error_json((PointError){words, status});
  return file_write(run->paths->pdata[run->due.at[task]], text, error);
}

/* A point that failed is tried again, since its cause may be gone. */
static bool is_finished(const char *path, ResultKind kind)
{
  g_autoptr(Result) result = result_read(path, kind, NULL);
  return result != NULL;
}

bool sweep_run(const Points *points, const GPtrArray *paths, Shard shard, int jobs, GError **error)
{
  Run run = {points, paths, {0}};
  for (guint point = shard.index; point < points->count; point += shard.count)
    if (!is_finished(paths->pdata[point], points->kind))
      *LIST_ADD(run.due) = (int32_t)point;
  const bool done = workers_run(&(Tasks){"sweep", "point", run.due.count, work, record_failure, &run}, jobs, error);
  g_free(run.due.at);
  return done;
}
