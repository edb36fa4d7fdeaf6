#include "real_mpi/microbenchmarks.h"

#include "calibration/record_fitted_keys.h"
#include "linalg/simd.h"
#include "real_mpi/solve_with_injected_failures.h"

#include <string.h>

enum { TRIES = 7, LARGEST_MESSAGE = 4 << 20, SMALL_MESSAGE = 64, WINDOW = 64 };
/* A try moves about this much in messages. A triad is far beyond any cache. */
static const double message_bytes = 8e6, node_triad_bytes = 2e9, rank_triad_bytes = 3e7;

/* Each sends what it has just received. A buffer that stayed the same would lie in both caches. */
static double ping_pong(int peer, bool first, char *buffer, int bytes, int repeats)
{
  const double began = MPI_Wtime();
  for (int turn = 0; turn < 2 * repeats; turn++) {
    if ((turn % 2 == 0) == first)
      MPI_Send(buffer, bytes, MPI_BYTE, peer, 0, MPI_COMM_WORLD);
    else
      MPI_Recv(buffer, bytes, MPI_BYTE, peer, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }
  return (MPI_Wtime() - began) / (2 * repeats);
}

static double stream(int peer, bool first, char *buffer, int bytes, int repeats)
{
  MPI_Request requests[WINDOW];
  const double began = MPI_Wtime();
  for (int repeat = 0; repeat < repeats; repeat++) {
    for (int k = 0; k < WINDOW; k++) {
      if (first)
        MPI_Isend(buffer + (ptrdiff_t)k * bytes, bytes, MPI_BYTE, peer, 1, MPI_COMM_WORLD, &requests[k]);
      else
        MPI_Irecv(buffer + (ptrdiff_t)k * bytes, bytes, MPI_BYTE, peer, 1, MPI_COMM_WORLD, &requests[k]);
    }
    MPI_Waitall(WINDOW, requests, MPI_STATUSES_IGNORE);
    MPI_Sendrecv(NULL, 0, MPI_BYTE, peer, 2, NULL, 0, MPI_BYTE, peer, 2, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }
  return (MPI_Wtime() - began) / (WINDOW * repeats);
}

static MessageTimes time_messages(int peer, bool first, bool streamed)
{
  MessageTimes table = {g_strdup(streamed ? "streams" : "ping-pongs"), streamed, .buffers = NULL};
  g_autofree char *buffer = memset(g_malloc(LARGEST_MESSAGE), 1, LARGEST_MESSAGE);
  for (int bytes = sizeof(double); bytes <= (streamed ? SMALL_MESSAGE : LARGEST_MESSAGE); bytes *= 2) {
    g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
    const int repeats = (int)CLAMP(message_bytes / bytes, 4, 300);
    for (int k = 0; k < TRIES; k++)
      g_array_append_val(times, (double){(streamed ? stream : ping_pong)(peer, first, buffer, bytes, repeats)});
    *LIST_ADD(table.times) = (CurvePoint){bytes, median_of(times)};
  }
  return table;
}

void probe_messages(int peer, PairTimes *pair)
{
  const int index = process_index(MPI_COMM_WORLD);
  for (int streamed = 0; streamed < 2 && (index == 0 || index == peer); streamed++)
    *LIST_ADD(*pair) = time_messages(peer - index, index == 0, streamed);
  processes_rest(MPI_COMM_WORLD);
}

static double exchange_in_turns(int peer, char *buffers, int bytes, int count)
{
  const double began = MPI_Wtime();
  for (int k = 0; k < count; k++)
    MPI_Sendrecv(buffers + (ptrdiff_t)k * bytes, bytes, MPI_BYTE, peer, 3, buffers + (ptrdiff_t)(k + 1) % count * bytes,
                 bytes, MPI_BYTE, peer, 3, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return (MPI_Wtime() - began) / count;
}

double probe_cold_receives(int peer)
{
  enum { BYTES = 1 << 20, BUFFERS = 256, PING_PONGS = 32 };
  const int index = process_index(MPI_COMM_WORLD);
  double seconds = 0;
  if (index == 0 || index == peer) {
    g_autofree char *buffers = memset(g_malloc((size_t)BYTES * BUFFERS), 1, (size_t)BYTES * BUFFERS);
    g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
    for (int k = 0; k < TRIES; k++) {
      const double warm = ping_pong(peer - index, index == 0, buffers, BYTES, PING_PONGS);
      g_array_append_val(times, (double){exchange_in_turns(peer - index, buffers, BYTES, BUFFERS) - warm});
    }
    seconds = fmax(median_of(times), 0) / BYTES;
  }
  processes_rest(MPI_COMM_WORLD);
  return seconds;
}

/* The slowest process sets the pace. */
static double slowest(MPI_Comm node, double seconds)
{
  MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, node);
  return seconds;
}

SIMD_KERNEL __attribute__((noinline)) static void triad(size_t count, Quad *a, const Quad *b, const Quad *c)
{
  for (size_t i = 0; i < count; i++)
    a[i] = b[i] + 0.5 * c[i];
  __asm__ volatile("" ::: "memory"); /* so that the stores are not left out */
}

double probe_triad(MPI_Comm node)
{
  const size_t count = (size_t)(fmax(node_triad_bytes / process_count(node), rank_triad_bytes) / 3 / sizeof(Quad));
  g_autofree Quad *arrays = g_new(Quad, 3 * count);
  for (size_t i = 0; i < 3 * count; i++)
    arrays[i] = (Quad){1, 2, 3, 4};
  g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
  for (int k = 0; k < TRIES; k++) {
    MPI_Barrier(node);
    const double began = MPI_Wtime();
    triad(count, arrays, arrays + count, arrays + 2 * count);
    g_array_append_val(times, (double){slowest(node, MPI_Wtime() - began)});
  }
  return process_count(node) * 3.0 * (double)(count * sizeof(Quad)) / median_of(times);
}

enum { CHAINS = 12, ROUNDS = 1 << 20 };

/* Enough independent chains to fill the processor's pipelines. */
SIMD_KERNEL __attribute__((noinline)) static double multiply_and_add(double factor)
{
  Quad chains[CHAINS];
  for (int k = 0; k < CHAINS; k++)
    chains[k] = (Quad){1, 2, 3, 4} * (double)k;
  for (int round = 0; round < ROUNDS; round++)
#pragma GCC unroll 12
    for (int k = 0; k < CHAINS; k++)
      chains[k] = chains[k] * factor + factor;
  for (int k = 1; k < CHAINS; k++)
    chains[0] += chains[k];
  return chains[0][0] + chains[0][1] + chains[0][2] + chains[0][3];
}

double probe_speed(MPI_Comm node)
{
  g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
  volatile double factor = 0.5;
  for (int k = 0; k < TRIES; k++) {
    MPI_Barrier(node);
    const double began = MPI_Wtime();
    factor = fmin(multiply_and_add(factor), 0.5);
    g_array_append_val(times, (double){slowest(node, MPI_Wtime() - began)});
  }
  return 2.0 * 4 * CHAINS * ROUNDS / median_of(times);
}

/* A gap counts if it is far longer than a reading of the clock. */
NoiseCounts probe_noise(MPI_Comm node)
{
  static const double seconds = 3, least_gap = 1e-6, readings = 9;
  NoiseCounts noise = {0};
  double quickest = INFINITY;
  for (int k = 0; k < ROUNDS; k++) {
    const double before = MPI_Wtime();
    quickest = fmin(quickest, fmax(MPI_Wtime() - before, MPI_Wtick()));
  }
  const double threshold = fmax(least_gap, readings * quickest);
  MPI_Barrier(node);
  const double began = MPI_Wtime();
  while (noise.seconds < seconds) {
    const double now = MPI_Wtime() - began, gap = now - noise.seconds;
    if (gap > threshold) {
      const int bin = CLAMP(ilogb(gap / least_gap), 0, NOISE_BINS - 1);
      noise.counts[bin]++;
      noise.lengths[bin] += gap - quickest;
    }
    noise.seconds = now;
  }
  MPI_Allreduce(MPI_IN_PLACE, &noise, sizeof noise / sizeof(double), MPI_DOUBLE, MPI_SUM, node);
  return noise;
}

/* Regular and irregular, with short rows and long ones, from a megabyte a rank to a hundred megabytes. */
static const struct {
  const char *matrix;
  int iterations;
  bool factorises; /* its blocks are small enough for that */
} systems[] = {{"fem2d:90", 150, true},      {"poisson3d:22", 60, true},     {"circuit:12000", 150, true},
               {"elasticity3d:9", 60, true}, {"fem2d:250", 60, true},        {"poisson3d:44", 60, false},
               {"circuit:90000", 60, true},  {"elasticity3d:16", 60, false}, {"fem2d:560", 30, true},
               {"poisson3d:110", 30, false}, {"circuit:800000", 30, false},  {"elasticity3d:36", 30, false}};

/* Whoever comes last to a step spends only the time of its messages there. The others' wait is part of the work's time.
 */
static double time_without_messages(const RealSolve *solve, MPI_Comm pair)
{
  double seconds = solve->timeline->time;
  MPI_Allreduce(MPI_IN_PLACE, solve->in_calls->data, (int)solve->in_calls->len, MPI_DOUBLE, MPI_MIN, pair);
  for (guint k = 0; k < solve->in_calls->len; k++)
    seconds -= g_array_index(solve->in_calls, double, k);
  return seconds;
}

static bool time_kernel(MPI_Comm node, MPI_Comm pair, size_t system, const char *preconditioner, KernelTime *kernel,
                        GError **error)
{
  enum { SOLVES = 3 };
  g_autofree char *text =
      g_strdup_printf("[problem]\nmatrix = %s\n[solver]\npreconditioner = %s\nmax-iterations = "
                      "%d\n[resilience]\nstrategy = none\n[job]\nnodes = %d\n",
                      systems[system].matrix, preconditioner, systems[system].iterations, process_count(pair));
  g_autoptr(Config) config = config_parse("calibrate", text, NULL);
  g_autoptr(Scenario) scenario = scenario_create(config, NULL);
  g_autoptr(Problem) problem = problem_new(scenario, true);
  if (slowest(node, !problem_load(problem, error)) > 0)
    return *error ? false : FAILED(error, "another process on this node is out of memory");
  g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
  for (int k = 0; k < SOLVES; k++) {
    MPI_Barrier(node);
    g_auto(RealSolve) solve = real_solve(problem, &scenario->settings, -1, pair);
    g_array_append_val(times, (double){time_without_messages(&solve, pair)});
    *kernel = (KernelTime){solve.work, solve.held, 0};
  }
  kernel->seconds = median_of(times);
  return true;
}

/* Pairs solve for themselves, so that the matrices need not grow with the node. An odd process joins the last pair. */
bool probe_kernels(MPI_Comm node, Measurements *measurements, GError **error)
{
  static const char *const preconditioners[] = {"jacobi", "block-ic0", "block-jacobi"};
  MPI_Comm pair = MPI_COMM_NULL;
  MPI_Comm_split(node, MIN(process_index(node) / 2, MAX(process_count(node) / 2 - 1, 0)), 0, &pair);
  bool timed = true;
  for (size_t system = 0; system < G_N_ELEMENTS(systems); system++)
    for (size_t k = 0; timed && k < G_N_ELEMENTS(preconditioners) - !systems[system].factorises; k++)
      timed = time_kernel(node, pair, system, preconditioners[k], LIST_ADD(measurements->kernels), error);
  MPI_Comm_free(&pair);
  return timed;
}
