/* Measures the first host, and the way from it to the second. */
#include "real_mpi/commands.h"

#include "base/files.h"
#include "calibration/calibrate.h"
#include "real_mpi/microbenchmarks.h"

/* On a single host, each process has its share of it for a node. */
static bool measure_node(MPI_Comm node, bool single_host, Measurements *measurements, GError **error)
{
  measurements->ranks = single_host ? 1 : process_count(node);
  measurements->speed = measurements->ranks * probe_speed(node);
  measurements->noise = probe_noise(node);
  if (measurements->ranks > 1) {
    const double all = probe_triad(node);
    measurements->core_share = process_index(node) == 0 ? probe_triad(MPI_COMM_SELF) / all : 0;
    processes_rest(node);
  }
  return probe_kernels(node, measurements, error);
}

static bool can_begin(const Options *options, GError **error)
{
  if (process_count(MPI_COMM_WORLD) < 2)
    return BAD_INPUT(error,
                     "this needs two processes or more: start it with mpirun -n 2, or on every core of two nodes");
  if (!check_platform_option(options, error))
    return false;
  g_autoptr(Draft) trial = process_index(MPI_COMM_WORLD) == 0 ? draft_open(options->platform, error) : NULL;
  return trial || !*error;
}

ExitStatus real_calibrate(const Options *options, GError **error)
{
  processes_start();
  if (!processes_agree(can_begin(options, error), error))
    return EXIT_BAD_INPUT;
  const int index = process_index(MPI_COMM_WORLD);
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, index, MPI_INFO_NULL, &node);
  int leader = index;
  MPI_Bcast(&leader, 1, MPI_INT, 0, node);
  /* The first process elsewhere; and the last on the first host, which is likely the farthest there. */
  int peers[] = {leader > 0 ? index : INT_MAX, leader > 0 ? 0 : -index};
  MPI_Allreduce(MPI_IN_PLACE, peers, 2, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  const bool single_host = peers[0] == INT_MAX;
  g_auto(Measurements) measurements = {0};
  probe_messages(single_host ? -peers[1] : peers[0], &measurements.between);
  measurements.cold_time = probe_cold_receives(single_host ? -peers[1] : peers[0]);
  if (peers[1] < 0)
    probe_messages(-peers[1], &measurements.within);
  const bool measured = leader > 0 || measure_node(node, single_host, &measurements, error);
  MPI_Comm_free(&node);
  processes_rest(MPI_COMM_WORLD);
  if (!processes_agree(measured, error) || index > 0)
    return EXIT_INTERNAL;
  g_autoptr(Result) result = calibration_new(options->platform);
  calibrate_from_benchmarks(&measurements, result);
  return deliver(options, calibration_write(result, error) ? result : NULL, error);
}
