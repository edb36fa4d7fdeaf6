#include "base/memory_limit.h"

#include "base/control_group.h"
#include "base/units.h"

#include <malloc.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

/* An expectation may be this much too high, so a job is tried unless it passes the limit by more. Only past a ulimit
 * does an allocation fail. Past any other limit the kernel ends the process without a word, so less is risked. */
static const double ulimit_margin = 1.3, other_margin = 1.1;
enum { RESERVE_BYTES = 16 << 20 };
/* Of threads: one for the arithmetic, and one for each of two solves that are timed side by side. */
enum { POOLS_AT_ONCE = 3 };

static struct {
  double limit, program;
  _Atomic double expected; /* a problem may be loaded while other threads time a solve */
  const char *limiter;
  char sentence[320]; /* made in advance, while there is memory */
} memory = {.limit = INFINITY, .sentence = "out of memory"};

static void lower_limit(double bytes, const char *limiter)
{
  if (bytes > 0 && bytes < memory.limit) {
    memory.limit = bytes;
    memory.limiter = limiter;
  }
}

bool memory_counts_untouched(void)
{
  return memory.limiter && g_str_has_prefix(memory.limiter, "ulimit");
}

double memory_in_use(void)
{
  g_autofree char *pages = NULL;
  return g_file_get_contents("/proc/self/statm", &pages, NULL, NULL)
             ? g_ascii_strtod(pages, NULL) * (double)sysconf(_SC_PAGESIZE)
             : 0;
}

static GLogWriterOutput on_log(GLogLevelFlags level, const GLogField *fields, gsize count, gpointer data)
{
  for (gsize k = 0; k < count; k++)
    if (g_str_equal(fields[k].key, "MESSAGE") && strstr(fields[k].value, "failed to allocate"))
      memory_exhausted(NULL);
  return g_log_writer_default(level, fields, count, data);
}

void memory_init(void)
{
  struct rlimit space, data;
  struct sysinfo machine;
  if (sysinfo(&machine) == 0)
    lower_limit(((double)machine.totalram + (double)machine.totalswap) * machine.mem_unit, "this machine has");
  g_autofree char *membership = NULL;
  if (g_file_get_contents("/proc/self/cgroup", &membership, NULL, NULL))
    lower_limit(control_group_memory(membership, "/sys/fs/cgroup"), "its control group allows");
  if (getrlimit(RLIMIT_DATA, &data) == 0 && data.rlim_cur != RLIM_INFINITY)
    lower_limit((double)data.rlim_cur, "ulimit -d allows");
  if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY) {
    lower_limit((double)space.rlim_cur, "ulimit -v allows");
    mallopt(M_ARENA_MAX, 1); /* each further arena reserves 64 MiB */
  }
  memory.program = memory_in_use();
  if (memory.program > memory.limit) /* a sanitizer's shadow memory */
    memory.program = 0;
  g_log_set_writer_func(on_log, NULL, NULL);
}

void memory_expect(double bytes, bool incomplete)
{
  memory.expected = memory.program + bytes;
  /* If it runs out below the limit, then the expectation was too low. */
  const bool beyond = memory.expected > memory.limit;
  g_snprintf(memory.sentence, sizeof memory.sentence,
             "out of memory: this job needs %s %s%s, and %s %s; fewer rows, ranks or copies need less, and "
             "[simulation] mode = skeleton needs memory only for the ranks",
             beyond ? "about" : "more than the expected", units_show(memory.expected, UNIT_BYTES).text,
             beyond && incomplete ? " or more" : "", memory.limiter ? memory.limiter : "the limit is",
             units_show(memory.limit, UNIT_BYTES).text);
}

bool memory_check(GError **error)
{
  const double margin = memory_counts_untouched() ? ulimit_margin : other_margin;
  return memory.expected <= margin * memory.limit || FAILED(error, "%s", memory.sentence);
}

double memory_expected(void)
{
  return memory.expected;
}

double memory_spare(void)
{
  return fmax(memory.limit - memory.expected, 0);
}

int memory_spare_threads(void)
{
  struct rlimit stack;
  const bool known = getrlimit(RLIMIT_STACK, &stack) == 0 && stack.rlim_cur != RLIM_INFINITY;
  const double spare = memory_spare() / 2 / POOLS_AT_ONCE / (known ? (double)stack.rlim_cur : RESERVE_BYTES);
  return (int)MIN(spare, INT_MAX / 2);
}

bool memory_is_short(void)
{
  void *probe = mmap(NULL, RESERVE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return probe == MAP_FAILED || munmap(probe, RESERVE_BYTES) != 0;
}

void memory_exhausted(void *context)
{
  (void)context;
  static atomic_flag said = ATOMIC_FLAG_INIT;
  while (atomic_flag_test_and_set(&said)) /* another thread is about to end the process */
    pause();
  const char *const parts[] = {"esrsim: ", memory.sentence, "\n"};
  for (size_t k = 0; k < G_N_ELEMENTS(parts) && write(STDERR_FILENO, parts[k], strlen(parts[k])) >= 0;)
    k++;
  _exit(EXIT_INTERNAL);
}
