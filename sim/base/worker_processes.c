#include "base/worker_processes.h"

#include "base/progress_bar.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
  pid_t pid; /* 0 while idle */
  guint task;
  int log; /* the worker's standard error */
} Worker;

static _Noreturn void work(const Tasks *tasks, const Worker *worker, pid_t parent)
{
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent)
    _exit(EXIT_INTERNAL);
  progress_disable();
  dup2(worker->log, STDERR_FILENO);
  g_autoptr(GError) error = NULL;
  if (tasks->work(tasks->data, worker->task, &error))
    _exit(EXIT_OK);
  complain("%s", error->message);
  _exit((int)error_status(error));
}

static bool report_failure(const Tasks *tasks, const Worker *worker, int status, GError **error)
{
  char log[4096] = "";
  const off_t size = lseek(worker->log, 0, SEEK_END), kept = (off_t)sizeof log - 1;
  if (pread(worker->log, log, (size_t)kept, MAX(size - kept, 0)) < 0)
    log[0] = '\0';
  const char *words = g_strrstr(g_strchomp(log), "esrsim: ");
  g_autofree char *message = WIFSIGNALED(status)
                                 ? g_strdup_printf("the %s was ended by signal %d", tasks->noun, WTERMSIG(status))
                                 : g_strdup(words ? words + strlen("esrsim: ") : log);
  return tasks->failed(tasks->data, worker->task, message, WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_INTERNAL,
                       error);
}

static bool reap(const Tasks *tasks, Worker *workers, int jobs, GError **error)
{
  int status = 0;
  const pid_t pid = wait(&status);
  for (Worker *worker = workers; worker < workers + jobs; worker++) {
    if (worker->pid != pid)
      continue;
    const bool goes_on = status == 0 || report_failure(tasks, worker, status, error);
    close(worker->log);
    worker->pid = 0;
    return goes_on;
  }
  return FAILED(error, "lost track of a worker: %s", g_strerror(errno));
}

static bool start(const Tasks *tasks, Worker *workers, guint task, GError **error)
{
  Worker *worker = workers;
  while (worker->pid != 0)
    worker++;
  const pid_t parent = getpid();
  *worker = (Worker){0, task, memfd_create("log", MFD_CLOEXEC)};
  worker->pid = worker->log < 0 ? -1 : fork();
  if (worker->pid == 0)
    work(tasks, worker, parent);
  return worker->pid > 0 || FAILED(error, "cannot start a worker: %s", g_strerror(errno));
}

bool workers_run(const Tasks *tasks, int jobs, GError **error)
{
  g_autofree Worker *workers = g_new0(Worker, (size_t)jobs);
  signal(SIGCHLD, SIG_DFL);
  progress_begin(tasks->label);
  bool fine = true;
  for (guint started = 0, done = 0; fine && done < tasks->count;) {
    if (started < tasks->count && started - done < (guint)jobs) {
      fine = start(tasks, workers, started++, error);
    } else {
      fine = reap(tasks, workers, jobs, error);
      g_autofree char *detail = g_strdup_printf("%u of %u %ss,", ++done, tasks->count, tasks->noun);
      progress_update((double)done / tasks->count, detail);
    }
  }
  progress_end();
  return fine;
}
