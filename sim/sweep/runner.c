#include "sweep/sweep.h"

#include "analysis/analysis.h"
#include "base/files.h"
#include "base/progress.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
  pid_t pid; /* 0 while idle */
  guint point;
  int log; /* the worker's standard error */
} Worker;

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

static _Noreturn void work(const Points *points, const Worker *worker, const char *path, pid_t parent)
{
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent)
    _exit(EXIT_INTERNAL);
  progress_disable();
  dup2(worker->log, STDERR_FILENO);
  g_autoptr(GError) error = NULL;
  Result *result = analyse_point(points, worker->point, &error);
  if (result && file_write(path, result_json(result), &error))
    _exit(EXIT_OK);
  complain("%s", error->message);
  _exit((int)error_status(error));
}

/* Keeps a failed point's last words as its result. */
static bool record_failure(const Worker *worker, int status, const char *path, GError **error)
{
  char log[4096] = "";
  const off_t size = lseek(worker->log, 0, SEEK_END), kept = (off_t)sizeof log - 1;
  if (pread(worker->log, log, (size_t)kept, MAX(size - kept, 0)) < 0)
    log[0] = '\0';
  const char *words = g_strrstr(g_strchomp(log), "esrsim: ");
  g_autofree char *message = WIFSIGNALED(status) ? g_strdup_printf("the point was ended by signal %d", WTERMSIG(status))
                                                 : g_strdup(words ? words + strlen("esrsim: ") : log);
  g_autofree char *text =
      point_error_json((PointError){message, WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_INTERNAL});
  return file_write(path, text, error);
}

static bool reap(Worker *workers, int jobs, const GPtrArray *paths, GError **error)
{
  int status = 0;
  const pid_t pid = wait(&status);
  for (Worker *worker = workers; worker < workers + jobs; worker++) {
    if (worker->pid != pid)
      continue;
    const bool recorded = status == 0 || record_failure(worker, status, paths->pdata[worker->point], error);
    close(worker->log);
    worker->pid = 0;
    return recorded;
  }
  return FAILED(error, "lost track of a worker: %s", g_strerror(errno));
}

static bool start(const Points *points, Worker *workers, guint point, const char *path, GError **error)
{
  Worker *worker = workers;
  while (worker->pid != 0)
    worker++;
  const pid_t parent = getpid();
  *worker = (Worker){0, point, memfd_create("log", MFD_CLOEXEC)};
  worker->pid = worker->log < 0 ? -1 : fork();
  if (worker->pid == 0)
    work(points, worker, path, parent);
  return worker->pid > 0 || FAILED(error, "cannot start a worker: %s", g_strerror(errno));
}

/* A point that failed is tried again, since its cause may be gone. */
static bool is_finished(const char *path, ResultKind kind)
{
  g_autoptr(Result) result = result_read(path, kind, NULL);
  return result != NULL;
}

bool sweep_run(const Points *points, const GPtrArray *paths, Shard shard, int jobs, GError **error)
{
  g_autoptr(GArray) due = g_array_new(FALSE, FALSE, sizeof(guint));
  for (guint point = shard.index; point < points->count; point += shard.count)
    if (!is_finished(paths->pdata[point], points->kind))
      g_array_append_val(due, point);
  g_autofree Worker *workers = g_new0(Worker, (size_t)jobs);
  signal(SIGCHLD, SIG_DFL);
  progress_begin("sweep");
  bool fine = true;
  for (guint started = 0, done = 0; fine && done < due->len;) {
    if (started < due->len && started - done < (guint)jobs) {
      const guint point = g_array_index(due, guint, started++);
      fine = start(points, workers, point, paths->pdata[point], error);
    } else {
      fine = reap(workers, jobs, paths, error);
      g_autofree char *detail = g_strdup_printf("%u of %u points,", ++done, due->len);
      progress_update((double)done / due->len, detail);
    }
  }
  progress_end();
  return fine;
}
